# For GPUs. This project has run it only for a few steps on tiny random weights: a starting point, not a measured recipe.
# w2v-BERT 2.0, with all of its layers learning.
extends: asr/gpu/fleurs
model: {encoder: w2v-bert, pretrained: facebook/w2v-bert-2.0, gradient_checkpointing: true}
train: {batch_seconds: 50, accumulate: 4}

# For GPUs. This project has run it only for a few steps on tiny random weights: a starting point, not a measured recipe.
# A Conformer from scratch, for when no pretrained encoder may be used. It has no subwords, which a tone head rules out.
extends: asr/gpu/common-voice
model: {encoder: conformer, pretrained: null, layers: 16, width: 256}
pretrain: {steps: 100000}
train: {batch_seconds: 400, accumulate: 1, learning_rate: 1.0e-3, clip_norm: 5.0}

# For GPUs. This project has run it only for a few steps on tiny random weights: a starting point, not a measured recipe.
# The wav2vec2 family. For XLS-R, give its name or folder as model.pretrained.
extends: asr/gpu/fleurs
model:
  encoder: wav2vec2
  pretrained: facebook/mms-1b-all
  adapter: lao
  frozen_layers: 24
  gradient_checkpointing: true
train: {batch_seconds: 50, accumulate: 4}

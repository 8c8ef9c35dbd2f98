# For GPUs. This project has run it only for a few steps on tiny random weights: a starting point, not a measured recipe.
# Common Voice Thai first, then your Lao, with all of Whisper-small's encoder learning.
task: asr
model:
  pretrained: openai/whisper-small
  encoder_rate: 0.1
  width: 512
  head_layers: 2
  silence_context: true
  # The tone settings of asr/thai-to-lao.
  tone_head: true
  map_digits: true
  thai_tones_by_word: true
  accents: 1
  accents_for: misfits
decoding: {tone_weight: 0.8, fit_tones: true}
augment: {copies: 0, time_masks: 0.15, channel_masks: 0.2}
pretrain: {steps: 30000, validate_every: 2000}
train:
  steps: 6000
  batch_seconds: 100
  accumulate: 2
  learning_rate: 5.0e-4
  clip_norm: 1.0
  lao_share: 0.5
  lao_share_of: audio
  balance_speakers: 0.5
  validate_every: 500
  save_every: 500
  workers: 8

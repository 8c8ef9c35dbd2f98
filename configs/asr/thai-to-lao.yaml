# For two CPU cores. Whisper's layers stay frozen, so their output is cached and a step trains only the head.
task: asr
model:
  pretrained: openai/whisper-small
  layers: 10
  frozen_layers: 10
  silence_context: true
  dropout: 0.2
  tone_head: true
  map_digits: true  # Thai and Lao tones of like contour are learned together, and written as compact digits.
  thai_tones_by_word: true
  accents: 1
  accents_for: misfits
augment:
  copies: 3
  slower: 0.05
  faster: 0.7  # Phrasebook speech is slow.
  faster_frames: 0.4
  time_masks: 0.15
  channel_masks: 0.25
pretrain: {steps: 3000, validate_every: 1000}
train:
  steps: 1600
  batch_seconds: 20
  learning_rate: 2.0e-3
  weight_decay: 0.05
  average: 0.995
  lao_share: 0.5
  balance_speakers: 0.5
  validate_every: 400
  save_every: 400
decoding:
  tone_weight: 0.8
  fit_tones: true
  lexicon_weight: 0.5  # An hour's transcripts lack most words.
  thai_language_scale: 2  # The Thai lexicon has a large corpus's frequencies, and the Lao one has not.

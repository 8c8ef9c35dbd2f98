version: 1
task: asr
seed: 0
init: recognizer
tones: pitch
data:
  thai: null
  lao: dataset
  lao_minutes: null
  speakers: []
  hold_out: []
  max_seconds: 30.0
  cache: null
train:
  steps: 2
  batch_seconds: 3.0
  learning_rate: 1.0e-05
  warmup: 0.1
  weight_decay: 0.01
  clip_norm: 5.0
  lao_share: 1.0
  balance_speakers: 0.0
  average: 0.0
  validate_every: 600
  save_every: 200
  precision: fp32
  workers: 0
pretrain: null
model:
  encoder: whisper
  pretrained: random-whisper
  adapter: lao
  layers: 1
  frozen_layers: 0
  gradient_checkpointing: false
  encoder_rate: 0.2
  width: 16
  head_layers: 2
  dropout: 0.0
  pitch: true
  tone_head: true
  accents: 0.0
targets:
  units: scheme
  subwords: null
augment:
  copies: 2
  thai_copies: null
  speed: 0.03
  slower: 0.15
  faster: 0.15
  pitch: 1.0
  formants: 0.02
  equalizer: 6.0
  noise: 0.4
  reverb: 0.0
  time_masks: 0.0
  channel_masks: 0.0
  pitch_range: 0.3
decoding:
  search: beam
  beam: 24
  order: 3
  language_weight: 0.8
  syllable_bonus: 3.0
  tone_weight: 1.0
  piece_seconds: 12.0
  texts:
  - text.txt

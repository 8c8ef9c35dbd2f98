version: 1
task: tts
seed: 0
init: null
tones: compact
data:
  thai: null
  lao: dataset
  lao_minutes: null
  speakers: []
  hold_out: []
  max_seconds: 30.0
  cache: null
train:
  steps: 200
  batch_seconds: 8.0
  learning_rate: 0.01
  warmup: 0.05
  weight_decay: 0.1
  clip_norm: 5.0
  lao_share: 1.0
  balance_speakers: 0.5
  average: 0.0
  validate_every: 100
  save_every: 100
  precision: fp32
  workers: 0
pretrain: null
audio:
  sampling_rate: 16000
  jobs: 0
voices:
  separate: true
  min_seconds: 0.1
  thai: null
  lao: null
model:
  width: 16
  encoder_layers: 1
  decoder_layers: 1
  pitch_width: 8
  pitch_layers: 1
  dropout: 0.0
decoding:
  sharpen: 1.3
evaluation:
  recognizer: null
  split: test

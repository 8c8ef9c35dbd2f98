# For a CPU: Thai first, then Lao with some Thai kept in the mix.
task: vocoder
pretrain: {steps: 4000}
train:
  steps: 4000
  batch_seconds: 5.2
  learning_rate: 2.0e-3
  warmup: 0.05
  weight_decay: 0.05
  lao_share: 0.5
  balance_speakers: 0.5
  average: 0.99
  validate_every: 1000
  validation_minutes: 1
  save_every: 200

# What the CPU-sized voices share.
task: tts
tones: compact
model: {tone_box: true}
decoding: {phrasing: phrases, pace: 4}
train:
  steps: 2400
  batch_seconds: 24
  learning_rate: 3.0e-3
  warmup: 0.05
  weight_decay: 0.1
  balance_speakers: 0.5
  average: 0.99
  validate_every: 150
  save_every: 150

# The study in docs/results.md. It adds a control for that corpus: the one training voice whose tones are the scheme's.
extends: transfer/asr
arms:
  readlao:
    label: readlao only
    training: lao
    speakers: [readlao_mp3, readlao_m4a]
    seeds: [0, 1, 2]
    settings: {train.steps: 800, train.validate_every: 800}  # Its 35 validation syllables cannot choose a checkpoint.
  thai-then-readlao:
    label: Thai then readlao
    training: thai-then-lao
    speakers: [readlao_mp3, readlao_m4a]
    seeds: [0, 1, 2]
    settings: {train.validate_every: 600}
  whisper-lao:
    settings: {window_seconds: 6, train.steps: 500, train.batch_seconds: 8, train.learning_rate: 1.0e-4}
comparisons:
  thai-readlao: {arm: thai-then-readlao, against: readlao, label: "Thai first, on readlao alone"}

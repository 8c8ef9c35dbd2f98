# What Thai does for a Lao voice. Add evaluation.recognizer=DIR, or intelligibility is not scored.
recipe: tts/thai-to-lao
# Our recognizer hears the paper's tones, so a voice that learned its speaker's dialect well would score badly with it.
settings: {decoding.tones_of: scheme}
limits:
  - No listener has rated the voices. The error rates are one recognizer's, with greedy search, and include its own mistakes.
  - The recognizer may have trained on the same speakers as the voices, and then favours voices that sound like them.
  - Distortion, pitch and duration are measured with each speaker's own tones on the validation clips, which also chose each checkpoint.
arms:
  lao-only: {training: lao, seeds: [0, 1, 2], settings: {train.steps: 1500}}
  thai-then-lao: {training: thai-then-lao, seeds: [0, 1, 2]}
comparisons:
  thai: {arm: thai-then-lao, against: lao-only, label: Thai first}

# What Thai does for a vocoder, at equal steps. Add evaluation.recognizer=DIR, or intelligibility is not scored.
recipe: vocoder/thai-to-lao
limits:
  - No listener has rated the vocoders. They are scored on recordings' own frames, and not on a voice's.
  - The mel distance is what they were trained to lower.
  - The Thai data also brings more speakers and rooms, and the study cannot tell those from the language.
arms:
  lao-only: {training: lao, settings: {train.steps: 8000}}
  thai-then-lao: {training: thai-then-lao}

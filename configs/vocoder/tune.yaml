# A trained vocoder, on the smooth frames that one voice predicts: add init=VOCODER tuning.voice=VOICE.
extends: vocoder/thai-to-lao
pretrain: null
train: {steps: 400, learning_rate: 1.0e-3, lao_share: 1.0, validate_every: 100}

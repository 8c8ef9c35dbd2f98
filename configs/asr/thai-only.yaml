# The first stage of asr/thai-to-lao alone. It needs no Lao, yet hears Lao sounds well enough for prepare --recognizer.
extends: asr/thai-to-lao
pretrain: null
train: {steps: 3000, validate_every: 1000, lao_share: 0}

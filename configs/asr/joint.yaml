extends: asr/thai-to-lao
pretrain: null
train: {steps: 3200, lao_share: 0.35}

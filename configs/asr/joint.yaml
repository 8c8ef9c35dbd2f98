extends: asr/thai-to-lao
pretrain: null
train: {steps: 4600, lao_share: 0.35}

# Lao alone, for a CPU. It has as many steps as both stages of vocoder/thai-to-lao.
extends: vocoder/thai-to-lao
pretrain: null
train: {steps: 8000, lao_share: 1.0}

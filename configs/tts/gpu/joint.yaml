# For GPUs and tens of hours. This project has run it only for a few steps: a starting point, not a measured recipe.
extends: tts/gpu/thai-to-lao
pretrain: null
train: {steps: 120000, lao_share: 0.4}

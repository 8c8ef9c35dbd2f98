# For GPUs and tens of hours. This project has run it only for a few steps: a starting point, not a measured recipe.
# Prepare the datasets at 24 kHz or more.
extends: vocoder/thai-to-lao
audio: {sampling_rate: 24000}
model: {width: 384, layers: 6}
adversary: {weight: 0.2, width: 32}
pretrain: {steps: 200000}
train: {steps: 50000, batch_seconds: 20, learning_rate: 2.0e-4, warmup: 0.01, weight_decay: 0.01, average: 0.999, validate_every: 5000, validation_minutes: 10, save_every: 1000, workers: 4}

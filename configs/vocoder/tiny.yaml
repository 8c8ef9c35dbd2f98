# Trains in seconds on the synthetic corpus, for the tests. Too small for real speech.
extends: vocoder/thai-to-lao
audio: {excerpt_seconds: 0.32}
model: {width: 32, layers: 1}
pretrain: {steps: 20}
train: {steps: 40, batch_seconds: 2, learning_rate: 5.0e-3, average: 0, validation_minutes: 0.1}

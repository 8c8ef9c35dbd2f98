# For GPUs and tens of hours. This project has run it only for a few steps: a starting point, not a measured recipe.
# Prepare the datasets at 24 kHz or more.
extends: tts/thai-to-lao
audio: {sampling_rate: 24000}
voices: {min_seconds: 120}
model: {width: 384, encoder_layers: 6, decoder_layers: 9, pitch_width: 192, pitch_layers: 4, dropout: 0.1}
pretrain: {steps: 100000}
train: {steps: 20000, batch_seconds: 240, learning_rate: 7.0e-4, weight_decay: 0.05, average: 0.999, validate_every: 1000, save_every: 1000, workers: 4}

# For GPUs. This project has run it only for a few steps on tiny random weights: a starting point, not a measured recipe.
# FLEURS th_th, then lo_la. The Thai part is far smaller than Common Voice's.
extends: asr/gpu/common-voice
pretrain: {steps: 5000, validate_every: 500}
train: {steps: 5000}
decoding: {piece_seconds: 25}

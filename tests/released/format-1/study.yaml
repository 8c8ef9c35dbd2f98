recipe: asr/tiny
settings: {model.width: 16, model.head_layers: 1, train.steps: 4, train.precision: fp32}
arms:
  lao-only: {training: lao}

# What Thai does for Lao recognition, apart from what it does about dialects. It takes the recipe's cached features.
recipe: asr/thai-to-lao
settings:
  model: {width: 128, dropout: 0.1}
  augment: {time_masks: 0.1, channel_masks: 0.1}
  pretrain: {steps: 2000, validate_every: 1000}
  train: {steps: 600, batch_seconds: 12, learning_rate: 3.0e-3, average: 0.98, validate_every: 150}
  decoding: {fit_tones: false}
limits:
  - The head is half as wide as the recipe's, and trains on about a third as much audio.
  - In "Thai then Lao", half of the second stage's clips are still Thai.
  - Whisper has already heard Thai, and its layers are frozen. The study measures what labelled Thai adds to the head.
arms:
  lao-only: {training: lao, seeds: [0, 1, 2], settings: {train.steps: 1600, train.validate_every: 400}}
  thai-then-lao: {training: thai-then-lao, seeds: [0, 1, 2]}
  thai-only: {training: thai, seeds: [0, 1, 2]}
  joint: {training: joint, seeds: [0, 1, 2]}

  # Without the tone head and its accents, nothing allows for dialects. Tones are still shared by contour.
  lao-only-plain:
    label: Lao only, dialects ignored
    training: lao
    seeds: [0, 1, 2]
    settings: {train.steps: 1600, train.validate_every: 400, tones: pitch, model.tone_head: false, model.accents: 0}
  plain:
    label: Thai then Lao, dialects ignored
    training: thai-then-lao
    seeds: [0, 1, 2]
    settings: {tones: pitch, model.tone_head: false, model.accents: 0}
    against: lao-only-plain

  # The recipe maps compact digits to contours. The other modes with tones start from the same Thai checkpoints.
  compact:
    label: "tones: digits, not mapped"
    training: thai-then-lao
    seeds: [0, 1, 2]
    thai_of: thai-then-lao
    settings: {model.map_digits: false}
    against: thai-then-lao
  pitch:
    label: "tones: shared by contour"
    training: thai-then-lao
    seeds: [0, 1, 2]
    settings: {tones: pitch}
    against: thai-then-lao
  language: {label: "tones: each language's own", training: thai-then-lao, settings: {tones: language}, against: thai-then-lao}
  thai-only-compact:
    label: Thai only, digits not mapped
    training: thai
    settings: {model.map_digits: false}
    against: thai-only

  # The targets below cannot have a tone head, so they are compared with the scheme without one.
  toneless:
    label: "tones: none"
    training: thai-then-lao
    settings: {tones: none, model.tone_head: false, model.accents: 0}
    against: plain
  characters:
    label: native characters
    training: thai-then-lao
    seeds: [0, 1, 2]
    settings: {targets.units: characters, model.tone_head: false, model.accents: 0, train: {steps: 2400, validate_every: 600}}
    against: plain
  uroman:
    label: uroman letters
    training: thai-then-lao
    seeds: [0, 1, 2]
    settings: {targets.units: uroman, model.tone_head: false, model.accents: 0, train: {steps: 6000, validate_every: 1500}}
    against: plain

  lao-only-2: {training: lao, lao_minutes: 2, seeds: [0, 1, 2], settings: {train.steps: 600}}
  thai-then-lao-2: {training: thai-then-lao, lao_minutes: 2, seeds: [0, 1, 2]}
  lao-only-6: {training: lao, lao_minutes: 6, seeds: [0, 1, 2], settings: {train.steps: 600}}
  thai-then-lao-6: {training: thai-then-lao, lao_minutes: 6, seeds: [0, 1, 2]}

  # What a user would do instead.
  whisper: {training: whisper, groups: [test], settings: {model: openai/whisper-base}, against: thai-then-lao}
  whisper-lao:
    training: whisper-lao
    groups: [test]
    settings: {model: openai/whisper-base, train.steps: 100}
    against: thai-then-lao
comparisons:
  thai: {arm: thai-then-lao, against: lao-only, label: "Thai first, with dialects handled"}
  thai-plain: {arm: plain, against: lao-only-plain, label: "Thai first, with dialects ignored"}
  joint: {arm: joint, against: lao-only, label: Thai and Lao together}
  dialects: {arm: lao-only, against: lao-only-plain, label: "Handling dialects, on Lao alone"}
  dialects-thai: {arm: thai-then-lao, against: plain, label: "Handling dialects, after Thai"}
  mapping: {arm: thai-then-lao, against: compact, label: Mapping digits to contours}
  digits: {arm: thai-then-lao, against: pitch, label: Mapped digits in place of tokens shared by contour}

# scriptnet synth configs/readme-page.yaml --output readme
# Newspapers like that in the README's picture, set from everyday words in the system's fonts.
version: 1
seed: 0
scripts: {Knda: 1000, Deva: 1, Latn: 1, Taml: 1, Beng: 1}
layouts: {newspaper: 4}
wear: 0
sources:
  assets: ../docs/examples/everyday
  emphasis: {"noto sans display": 0, "noto serif display": 0, "*slanted": 0, "*nushu": 0, "noto *": 1, "*": 0}

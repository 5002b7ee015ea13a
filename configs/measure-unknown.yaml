# scriptnet synth configs/measure-unknown.yaml --output rendered/unknown
# Scripts that training never sees, not even as Zzzz: Georgian, Khmer, Lao and Thaana.
version: 1
seed: 13
scripts: {Zzzz: 1}
sources:
  others: {Geor: 1, Khmr: 1, Laoo: 1, Thaa: 1}
words: 1200
pages: 24
min_letters: 3
wear: 0.4

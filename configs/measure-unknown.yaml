# scriptnet synth configs/measure-unknown.yaml --output rendered/unknown
# Scripts that training never sees, not even as Zzzz: Avestan, Cham, Kayah Li, Samaritan, Shavian, Tai Le.
version: 1
seed: 13
scripts: {Zzzz: 1}
sources:
  others: {Avst: 1, Cham: 1, Kali: 1, Samr: 1, Shaw: 1, Tale: 1}
words: 600
pages: 24
scripts_a_page: 1
min_letters: 3
wear: 0.4

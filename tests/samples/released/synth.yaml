version: 1
seed: 5
scripts: {Latn: 1, Deva: 1, Sinh: 1, Zyyy: 1, Zzzz: 1}
hand: 0.2
sources:
  assets: assets
  word_lists: {Sinh: sinhala.txt, Hebr: hebrew.txt}
  others: {Hebr: 1}
words: 20
lines: 1
pages: 1
lines_a_page: 2
wear: 0
plain: true
min_letters: 3

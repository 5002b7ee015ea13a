# scriptnet synth configs/sample-pages.yaml --output pages
# Worn words, lines and mixed-script pages, in fonts that training never sees.
version: 1
seed: 0
split: held_out
scripts: {Latn: 3, Deva: 2, Knda: 2, Telu: 1, Taml: 1, Mlym: 1, Orya: 1, Guru: 1, Arab: 1, Beng: 1, Gujr: 1, Zyyy: 1}
words: 200
lines: 40
pages: 12
hand: 0.3
wear: 0.4
max_skew: 3
turned: 0.2

# scriptnet synth configs/measure-hand.yaml --output rendered/hand
# Words of three letters or more, by simulated pens from font families that training never sees.
version: 1
seed: 12
split: held_out
scripts: {Latn: 1, Deva: 1, Knda: 1, Telu: 1, Taml: 1, Mlym: 1, Orya: 1, Guru: 1, Arab: 1, Beng: 1, Gujr: 1}
words: 5500
min_letters: 3
hand: 1
wear: 0.4

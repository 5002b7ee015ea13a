# scriptnet synth configs/measure-sinhala.yaml --output rendered/sinhala
# Printed Sinhala words of three letters or more, in the family that add-sinhala.yaml holds out.
version: 1
seed: 14
split: held_out
scripts: {Sinh: 1}
sources: {also_held_out: [abhaya libre]}
words: 500
min_letters: 3
wear: 0.4

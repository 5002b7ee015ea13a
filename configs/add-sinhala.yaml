# scriptnet train configs/add-sinhala.yaml --output runs/sinhala
# Adds a script from its fonts: here Sinhala, as an equal of the eleven and no longer a rare one.
# The other labels stay listed, or they would be forgotten.
version: 1
seed: 0
start_from: shipped
scripts:
  {Sinh: 2.5, Latn: 1.7, Deva: 1.3, Knda: 1.8, Telu: 1.8, Taml: 1, Mlym: 1.1, Orya: 1, Guru: 1.1, Arab: 0.7,
   Beng: 1.6, Gujr: 0.9, Zyyy: 0.9, Zzzz: 1.5}
names: {Sinh: Sinhala}
hand: 0.55
sources:
  # Sinhala fonts and words are among the gathered ones. For a script that is not, add:
  #   font_folders: [my-fonts]
  #   word_lists: {Olck: my-words.txt}
  also_held_out: [abhaya libre]
data: {crops: 60000, validation: 5000}
epochs: 1
learning_rate: 0.0003
settle: 1

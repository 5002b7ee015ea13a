version: 1
seed: 3
scripts: {Latn: 1, Deva: 1, Sinh: 1, Zyyy: 1, Zzzz: 1}
hand: 0.2
names: {Sinh: Sinhala}
sources:
  assets: assets
  word_lists: {Sinh: sinhala.txt, Hebr: hebrew.txt}
  others: {Hebr: 1}
network: {channels: [8, 16, 16, 24]}
data: {crops: 3000, validation: 100}
epochs: 6
batch_size: 32
learning_rate: 0.008
cores: 1
trainer: {accelerator: cpu}

version: 1
seed: 3
scripts: {Latn: 1, Deva: 1, Sinh: 1, Zyyy: 1}
rare: {Sinh: 0.5}
hand_odds: {Deva: 1.5}
caution: 0.9
hand: 0.1
sources:
  assets: assets
  word_lists: {Sinh: sinhala.txt}
network: {channels: [8, 16, 16, 24], context: 1}
data: {crops: 400, validation: 100}
epochs: 25
batch_size: 32
learning_rate: 0.008
cores: 1
trainer: {accelerator: cpu}

# scriptnet train configs/quick.yaml --output runs/quick
# Three scripts and numerals from nothing, with a narrow network.
version: 1
seed: 0
scripts: {Knda: 1.3, Deva: 1, Latn: 1.3, Zyyy: 0.7}
network: {channels: [16, 32, 64, 96]}
data: {crops: 60000, validation: 3000, not_text: 0.15}
epochs: 4
learning_rate: 0.004

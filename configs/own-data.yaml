# scriptnet train own-data data.folder=my-scans --output runs/own
# Learns your labelled data alone, from nothing. It needs no fonts, and takes its scripts from the data.
version: 1
seed: 0
network: {channels: [16, 32, 64, 96]}
data:
  folder: ../my-scans  # any DATA that `scriptnet evaluate` takes; a path starts at this file
  crops: 0
epochs: 30
batch_size: 32
learning_rate: 0.004

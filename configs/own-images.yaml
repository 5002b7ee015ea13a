# scriptnet train configs/own-images.yaml --output runs/mine
# Fits the shipped model to your own scans. Rendered words are mixed in, so that nothing is forgotten.
version: 1
seed: 0
start_from: shipped
scripts:
  {Latn: 1.7, Deva: 1.3, Knda: 1.8, Telu: 1.8, Taml: 1, Mlym: 1.1, Orya: 1, Guru: 1.1, Arab: 0.7, Beng: 1.6,
   Gujr: 0.9, Zyyy: 0.9, Zzzz: 1.5}
hand: 0.55
data:
  folder: ../my-scans  # holds <label>/<image>, such as kannada/0001.png; a path starts at this file
  folder_share: 0.25
  crops: 40000
epochs: 2
learning_rate: 0.0003
settle: 1

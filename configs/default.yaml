# scriptnet train configs/default.yaml --output runs/default
# The recipe of the shipped model.
version: 1
seed: 1
# How often each label is drawn. Look-alikes, and labels with many forms, get more.
scripts:
  {Latn: 1.7, Deva: 1.3, Knda: 1.8, Telu: 1.8, Taml: 1, Mlym: 1.1, Orya: 1, Guru: 1.1, Arab: 0.7, Beng: 1.6,
   Gujr: 0.9, Zyyy: 0.9, Zzzz: 1.5}
hand: 0.55
data: {crops: 420000, validation: 15000}
epochs: 4
batch_size: 128

# scriptnet train default --output runs/default
# The recipe of the shipped model.
version: 1
seed: 1
# A network for the eleven scripts, trained on fonts alone. Leave these two keys out to start from nothing.
start_from: ../weights/start
frozen: 2
# How often each label is drawn. Look-alikes, and labels with many forms, get more.
scripts:
  {Latn: 2.3, Deva: 1.4, Knda: 1.9, Telu: 1.9, Taml: 1.2, Mlym: 1.1, Orya: 0.9, Guru: 0.9, Arab: 1.3, Beng: 1.6,
   Gujr: 0.8, Zyyy: 1.1, Zzzz: 0.7,
   Sinh: 0.3, Tibt: 0.17, Mymr: 0.17, Olck: 0.1, Mtei: 0.12, Thaa: 0.1, Thai: 0.22, Laoo: 0.17, Khmr: 0.17,
   Cyrl: 0.35, Grek: 0.25, Hebr: 0.2, Armn: 0.22, Geor: 0.15, Ethi: 0.15, Syrc: 0.12, Hani: 0.17, Jpan: 0.22,
   Kore: 0.17}
# The odds of each rare script, beyond its share above.
rare:
  {Sinh: 0.5, Tibt: 0.5, Mymr: 0.5, Olck: 0.5, Mtei: 0.5, Thaa: 0.5, Thai: 0.5, Laoo: 0.5, Khmr: 0.5, Cyrl: 0.5,
   Grek: 0.5, Hebr: 0.5, Armn: 0.5, Geor: 0.5, Ethi: 0.5, Syrc: 0.5, Hani: 0.5, Jpan: 0.5, Kore: 0.5}
hand: 0.52
sources:
  # These teach Zzzz. The scripts of measure-unknown.yaml are left out, to measure it.
  others:
    {Adlm: 1, Bali: 1, Bamu: 1, Batk: 1, Brah: 1, Cakm: 1, Cans: 1, Glag: 1, Java: 1, Lepc: 1, Limb: 1, Mand: 1,
     Mong: 1, Nkoo: 1, Osma: 1, Phag: 1, Runr: 1, Saur: 1, Sund: 1, Talu: 1, Tavt: 1, Tfng: 1, Vaii: 1, Yiii: 1}
network: {context: 3, quick: true}
data: {crops: 400000, at_once: 80000, validation: 10000, not_text: 1.3, photo: 0.08}
epochs: 3
batch_size: 128
learning_rate: 0.002
settle: 0.05

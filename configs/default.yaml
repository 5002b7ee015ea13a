# scriptnet train default --output runs/default
# The recipe of the shipped model.
version: 1
seed: 4
# A network trained on fonts alone. Leave these three keys out to start from nothing.
start_from: shipped/start
frozen: 2
keep: 0.5
# How often each label is drawn. Look-alikes, and labels with many forms, get more.
scripts:
  {Latn: 3, Deva: 2.2, Knda: 2.4, Telu: 2.3, Taml: 1.8, Mlym: 1.45, Orya: 1, Guru: 1.25, Arab: 1.8, Beng: 2.4,
   Gujr: 1.7, Zyyy: 1.45, Zzzz: 0.5,
   Sinh: 0.55, Tibt: 0.22, Mymr: 0.28, Olck: 0.1, Mtei: 0.12, Thaa: 0.1, Thai: 0.24, Laoo: 0.18, Khmr: 0.18,
   Cyrl: 0.6, Grek: 0.28, Hebr: 0.25, Armn: 0.34, Geor: 0.16, Ethi: 0.17, Syrc: 0.12, Hani: 0.18, Jpan: 0.22,
   Kore: 0.17}
# The odds of each rare script, beyond its share above.
rare:
  {Sinh: 0.15, Tibt: 0.15, Mymr: 0.15, Olck: 0.15, Mtei: 0.15, Thaa: 0.15, Thai: 0.15, Laoo: 0.15,
   Khmr: 0.15, Cyrl: 0.15, Grek: 0.15, Hebr: 0.15, Armn: 0.15, Geor: 0.15, Ethi: 0.15, Syrc: 0.15,
   Hani: 0.15, Jpan: 0.15, Kore: 0.15}
# Real hands drift toward the labels with the most varied pens. These odds, chosen on real scans, offset that.
hand_odds:
  {Latn: 0.6, Deva: 1.4, Knda: 1.4, Arab: 2.4, Beng: 2.5, Taml: 1.4, Guru: 0.7, Zzzz: 0.05, Sinh: 0.2, Tibt: 0.2,
   Mymr: 0.2, Olck: 0.2, Mtei: 0.2, Thaa: 0.2, Thai: 0.2, Laoo: 0.2, Khmr: 0.2, Cyrl: 0.2, Grek: 0.2, Hebr: 0.2,
   Armn: 0.2, Geor: 0.2, Ethi: 0.2, Syrc: 0.2, Hani: 0.2, Jpan: 0.2, Kore: 0.2}
caution: 0.85
hand: 0.6
sources:
  # These teach Zzzz. The scripts of measure-unknown.yaml are left out, to measure it.
  others:
    {Adlm: 1, Bali: 1, Bamu: 1, Batk: 1, Brah: 1, Cakm: 1, Cans: 1, Glag: 1, Java: 1, Lepc: 1, Limb: 1, Mand: 1,
     Mong: 1, Nkoo: 1, Osma: 1, Phag: 1, Runr: 1, Saur: 1, Sund: 1, Talu: 1, Tavt: 1, Tfng: 1, Vaii: 1, Yiii: 1}
network: {context: 3, quick: true}
data: {crops: 480000, at_once: 60000, validation: 10000, not_text: 2.3, photo: 0.07}
epochs: 4
batch_size: 128
learning_rate: 0.0013
settle: 0.05

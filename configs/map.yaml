# scriptnet train map --output runs/map
# The recipe of the shipped text map. docs/map.md gives its later stages.
version: 1
task: map
seed: 0
scripts:
  {Latn: 5, Deva: 3, Knda: 1.3, Telu: 1.5, Taml: 1.3, Mlym: 1.2, Orya: 0.8, Guru: 0.8, Arab: 2.8, Beng: 1.6,
   Gujr: 0.8, Sinh: 0.3, Tibt: 0.4, Mymr: 0.3, Olck: 0.1, Mtei: 0.1, Thaa: 0.15, Thai: 0.3, Laoo: 0.15,
   Khmr: 0.25, Cyrl: 0.3, Grek: 0.2, Hebr: 0.3, Armn: 0.2, Geor: 0.15, Ethi: 0.2, Syrc: 0.15, Hani: 0.6,
   Jpan: 0.6, Kore: 0.4}
hand: 0.28
stock:
  typecases: 2400
  pictures: 4000
  # Openly licensed photographs and cut-outs without text.
  packages:
    - {package: endless-sky-data, version: 0.9.8-1.2, take: ["*/images/land/*.jpg"]}
    - {package: lomiri-wallpapers-16.04, version: 20.04.0-2, take: ["*.jpg"], leave: ["*/greentock*"]}
    - {package: mate-backgrounds, version: 1.26.0-1, take: ["*/nature/*.jpg", "*/Elephants.jpg"]}
    - {package: palapeli-data, version: "4:22.12.3-1", take: ["*.jpg"]}
    - {package: plasma-workspace-wallpapers, version: "4:5.27.5-2", take: ["*/images/2560x1600.jpg"]}
    - {package: wesnoth-1.16-data, version: "1:1.16.9-1", take: ["*/core/images/portraits/*.png", "*/story/*.jpg"]}
    - package: tuxpaint-stamps-default
      version: 2022.06.04-1
      take: ["*/stamps/*.png"]
      leave: ["*/alphabets/*", "*/math/*", "*/money/*", "*/roadsigns/*", "*/hanukkah/*", "*/newyears/*"]
collages: 61440
epochs: 3
batch_size: 16
learning_rate: 0.005

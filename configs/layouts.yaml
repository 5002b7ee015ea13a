# scriptnet synth configs/layouts.yaml --output layouts
# Forms, tables, screenshots and other hard kinds of page, in fonts that training never sees.
version: 1
seed: 0
split: held_out
scripts: {Latn: 1, Deva: 1, Knda: 1, Telu: 1, Taml: 1, Mlym: 1, Orya: 1, Guru: 1, Arab: 1, Beng: 1, Gujr: 1}
wear: 0.4
layouts:
  barcode: 3
  bidi: 3
  bill-rows: 3
  blank: 3
  bordered: 3
  card: 3
  chat: 3
  checkboxes: 3
  combs: 3
  dithered: 3
  dot-matrix: 3
  drop-capital: 3
  exam: 3
  footnotes: 3
  highlighted: 3
  inverse: 3
  joined: 3
  leaders: 3
  marks: 3
  newspaper: 3
  pale: 3
  poster: 3
  ruled-table: 3
  show-through: 3
  sideways: 3
  spaced: 3
  spread: 3
  stamped: 3
  steep: 3
  stories: 3
  struck: 3
  subtitled: 3
  vertical: 3

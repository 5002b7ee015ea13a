# scriptnet synth configs/readme-page.yaml --output readme
# The page in the README's picture.
version: 1
seed: 4
split: held_out
scripts: {Knda: 5, Latn: 3, Deva: 3, Taml: 2, Orya: 2, Zyyy: 2}
pages: 1
scripts_a_page: 6
lines_a_page: 7
plain: true
min_letters: 2
wear: 0.3

# scriptnet compare DATA --matched matched --output comparison
# The CNN, the tree and the ensemble, taught on the same rendered words at three sizes and three seeds.
version: 1
# The tree's own three scripts, and Telugu, which looks like Kannada.
scripts: {Knda: 1, Deva: 1, Latn: 1, Telu: 1}
hand: 0.5
# Each seed renders its own words. A smaller size is the first part of a larger one.
sizes: [400, 1600, 6400]
seeds: [0, 1, 2]
cnn: {channels: [16, 32, 64, 96], epochs: 12, least_steps: 400, augment: false}

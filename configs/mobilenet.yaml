# scriptnet train configs/mobilenet.yaml --output runs/mobilenet
# The data of quick.yaml and a torchvision backbone, as a reference for our own network.
version: 1
seed: 0
scripts: {Knda: 1.3, Deva: 1, Latn: 1.3, Zyyy: 0.7}
network: {name: mobilenet_v3_small}
data: {crops: 60000, validation: 3000, not_text: 0.15}
epochs: 1  # a step costs six times as much, so this takes a little longer than four epochs of ours
learning_rate: 0.004

"""Takes the strip network out of a model folder or a checkpoint."""

from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError
from safetensors import SafetensorError
from safetensors.torch import load_file

from scriptnet.description import DESCRIPTION_FILE, WEIGHTS_FILE, Description, shipped_folder
from scriptnet.errors import ModelError
from scriptnet.training.checkpoints import Checkpoint
from scriptnet.training.network import Network
from scriptnet.training.settings import NetworkSettings, TrainConfig


def pretrained(model: str | Path | None = None, *, add: Sequence[str] = ()) -> Network:
    """The network of a model folder, or the shipped one, in eval mode. `add` gives it further labels."""
    folder = model_folder(model)
    labels = (*Description.load(folder).labels, *([add] if isinstance(add, str) else add))
    network = Network(labels, shape_of(folder))
    read_weights(network, folder)
    return network.eval()


def model_folder(model: str | Path | None) -> Path:
    shipped = shipped_folder()
    return {"shipped": shipped, "shipped/start": shipped / "start"}.get(
        str(model or "shipped"), Path(model or "")
    )


def shape_of(folder: Path) -> NetworkSettings:
    try:
        # A network of version 1 marks no spaces, and does not say so.
        return NetworkSettings.model_validate({"spaces": False} | Description.load(folder).network)
    except ValidationError as error:
        raise ModelError(f"{folder / DESCRIPTION_FILE} is broken: its network is unknown") from error


def read_weights(network: Network, folder: Path) -> None:
    try:
        network.adopt(load_file(folder / WEIGHTS_FILE), Description.load(folder).labels)
    except (OSError, SafetensorError, KeyError, RuntimeError) as error:
        raise ModelError(f"{folder / WEIGHTS_FILE} cannot be trained from: {error}") from error
    network.origin = shipped_folder() if folder.samefile(shipped_folder()) else folder.resolve()


def config_of(checkpoint: Checkpoint) -> TrainConfig:
    config = checkpoint.config(TrainConfig)
    if checkpoint.record["version"] == 1:
        return config.model_copy(update={"network": config.network.model_copy(update={"spaces": False})})
    return config


def network_of(checkpoint: Checkpoint) -> Network:
    record = checkpoint.record
    if record["task"] != "scripts":
        raise ModelError(f"{checkpoint.path} is a checkpoint of the {record['task']}")
    if "labels" in record:
        network = Network(record["labels"], record["network"])
    else:
        config = config_of(checkpoint)
        network = Network(config.labels, config.network)
    try:
        network.load_state_dict(checkpoint.weights)
    except RuntimeError as error:
        raise ModelError(f"{checkpoint.path} holds the weights of another network") from error
    # A checkpoint is enough by itself, even if the folder that its network came from is gone.
    if record.get("origin") and ((origin := model_folder(record["origin"])) / DESCRIPTION_FILE).exists():
        network.origin = origin
    return network.eval()

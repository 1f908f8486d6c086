"""What a training run starts from: nothing, one of our models, or Whisper's encoder."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from hybrid._errors import InputError
from hybrid.acoustic._model import AcousticModel, bundled_models, load_model, model_path
from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic._networks import Network, Perceptron
from hybrid.acoustic.encoder._encoder_weights import quantised
from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._whisper_files import is_checkpoint, read_whisper


@dataclass(frozen=True, eq=False)
class Start:
    """`settings` have the kind and sizes of the `weights`. Whisper's come with no `model`."""

    settings: NetworkSettings
    weights: Arrays = field(default_factory=dict)
    model: AcousticModel | None = None
    digest: str | None = None


def read_start(settings: NetworkSettings) -> Start:
    name = settings.start
    if not name:
        return Start(settings)
    if name not in bundled_models() and is_checkpoint(Path(name)):
        # Rounded now, so that the layers that learn do so on top of what the model file will hold.
        weights = quantised(read_whisper(Path(name)))
        shaped = replace(settings, kind="encoder", blocks=settings.head_blocks)
        return Start(shaped, weights, None, model_digest(name))
    model = load_model(name)
    if not isinstance(model.scorer, Network):
        raise InputError("is not a network model, so training cannot go on from it", name)
    weights = dict(model.scorer.weights)
    perceptron = isinstance(model.scorer, Perceptron)
    shaped = replace(
        settings,
        kind=model.scorer.kind,
        width=weights["output.weight"].shape[1],
        hidden=len(weights["first.bias" if perceptron else "blocks.0.expand.bias"]),
        blocks=max(1, sum(name.endswith(".filter") for name in weights)),
        states_per_phone=len(model.topology.allophones[-1]),
        scale=model.scale,
    )
    return Start(shaped, weights, model, model_digest(name))


def model_digest(name_or_path: str) -> str:
    with model_path(name_or_path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

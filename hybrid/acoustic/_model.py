"""An acoustic model: a scorer of frames with its topology, and how one is loaded and saved."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath, bundled
from hybrid.acoustic._durations import Durations
from hybrid.acoustic._model_file import Arrays, read_model_file, write_model_file
from hybrid.acoustic._networks import Perceptron, Residual
from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import FrameScores, Seconds, Topology
from hybrid.acoustic._temporal import TemporalModels
from hybrid.acoustic.encoder._encoder import Encoder
from hybrid.acoustic.gaussian._gaussians import Gaussians
from hybrid.audio._features import FRAME_SECONDS
from hybrid.audio._reading import SAMPLE_RATE, Samples

SUFFIX = ".model"


class Scorer(Protocol):
    """A network or a set of Gaussians. Its class rebuilds it from its `arrays()`."""

    kind: ClassVar[str]
    subsampling: ClassVar[int]

    def score(self, samples: Samples) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Log (scaled) likelihoods and log posteriors, each of shape (frames, states)."""

    def arrays(self) -> Arrays: ...


_SCORERS: dict[str, Callable[[Arrays], Scorer]] = {
    "perceptron": Perceptron,
    "residual": Residual,
    "encoder": Encoder,
    "gaussian": Gaussians.from_arrays,
}


@dataclass(frozen=True, eq=False)
class AcousticModel:
    """`scale` weights the likelihoods against durations and language models.

    `extras` are arrays for other parts, such as `phone_bigram`; `card` says how it was made.
    """

    language: str
    topology: Topology
    scorer: Scorer
    scale: float
    extras: Arrays = field(default_factory=dict)
    card: Mapping[str, Any] = field(default_factory=dict)

    @property
    def frame_seconds(self) -> Seconds:
        return FRAME_SECONDS * self.scorer.subsampling

    def score(self, samples: Samples) -> FrameScores:
        likelihoods, posteriors = self.scorer.score(samples)
        weighted = likelihoods * np.float32(self.scale)
        return FrameScores(weighted, posteriors, self.topology, self.frame_seconds)


def bundled_models() -> list[str]:
    return sorted(path.stem for path in bundled("models").glob(f"*{SUFFIX}"))


def model_path(name_or_path: StrPath) -> Path:
    """The file of a bundled model's name, or else the path itself."""
    if isinstance(name_or_path, str) and name_or_path in bundled_models():
        return bundled("models", name_or_path + SUFFIX)
    if not os.path.lexists(name_or_path):
        names = ", ".join(bundled_models())
        raise InputError(f"no such model file, and not a bundled model ({names})", name_or_path)
    return Path(name_or_path)


def load_model(name_or_path: StrPath) -> AcousticModel:
    path = model_path(name_or_path)
    header, arrays = read_model_file(path)
    try:
        if header["kind"] not in _SCORERS:
            cause = f"the model is of the unknown kind {header['kind']!r}: upgrade hybrid"
            raise InputError(cause, path)
        model = _assemble(header, arrays)
        _check(model)
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        raise InputError("the model file is damaged: its parts do not fit", path) from error
    return model


def save_model(model: AcousticModel, path: StrPath) -> None:
    topology = model.topology
    header = {
        "kind": model.scorer.kind,
        "language": model.language,
        "phones": topology.phones,
        "allophones": topology.allophones,
        "scale": model.scale,
        "duration_weight": topology.durations.weight,
        "card": dict(model.card),
    }
    arrays = {
        "durations/mean": topology.durations.mean,
        "durations/variance": topology.durations.variance,
        **({} if topology.contexts is None else {"contexts": topology.contexts}),
        **{f"scorer/{name}": array for name, array in model.scorer.arrays().items()},
        **{f"extras/{name}": array for name, array in model.extras.items()},
    }
    write_model_file(path, header, arrays)


def _assemble(header: Mapping[str, Any], arrays: Arrays) -> AcousticModel:
    def under(prefix: str) -> Arrays:
        return {n.removeprefix(prefix): a for n, a in arrays.items() if n.startswith(prefix)}

    topology = Topology(
        phones=tuple(map(str, header["phones"])),
        allophones=tuple(tuple(map(int, states)) for states in header["allophones"]),
        durations=Durations(**under("durations/"), weight=float(header["duration_weight"])),
        contexts=arrays.get("contexts"),
    )
    scorer = _SCORERS[header["kind"]](under("scorer/"))
    language, scale = str(header["language"]), float(header["scale"])
    return AcousticModel(language, topology, scorer, scale, under("extras/"), dict(header["card"]))


def _check(model: AcousticModel) -> None:
    """Raises ValueError if anything points outside its table: the kernels do not check bounds."""
    TemporalModels.from_extras(model.extras)
    topology, durations = model.topology, model.topology.durations
    count, phones, contexts = topology.state_count, len(topology.phones), topology.contexts
    if contexts is None:
        allophones_fit = len(topology.allophones) == phones
    else:
        allophones_fit = (
            contexts.shape == (phones + 1, phones, phones + 1)
            and contexts.dtype == np.int32
            and 0 <= contexts.min() <= contexts.max() < len(topology.allophones)
        )
    bigram = model.extras.get("phone_bigram")
    with np.errstate(all="ignore"):
        trial = model.score(np.zeros(SAMPLE_RATE // 20, np.float32)).likelihoods
    if not (
        allophones_fit
        and SILENCE in topology.phones
        and (bigram is None or bigram.shape == (phones, phones))
        and all(0 <= min(states) <= max(states) < count for states in topology.allophones)
        and durations.mean.shape == durations.variance.shape == (count,)
        and durations.mean.min() > 0
        and 0 <= durations.weight < 1000
        and model.scale > 0
        and trial.shape[1] == count
        and trial.dtype == np.float32
        and np.isfinite(trial).all()
    ):
        raise ValueError("inconsistent model")

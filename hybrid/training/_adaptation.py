"""A personal model from a few minutes of one voice.

Only a small part of the network learns: when all of it does, the model learns less of the voice
and more of which words the recordings happen to hold.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid._errors import HybridError, InputError
from hybrid.acoustic._model import AcousticModel, load_model
from hybrid.acoustic._networks import Network
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.pipeline._pipeline import Pipeline
from hybrid.search.typewriter._typewriter import Typewriter
from hybrid.spotting._phone_references import spoken_phones
from hybrid.training._labels import Statistics
from hybrid.training._progress import track
from hybrid.training._recipe import DataSource, NetworkSettings
from hybrid.training.corpora._corpora import Recording
from hybrid.training.corpora._store import Item, LeftOut, Store, decoded, write_store
from hybrid.training.network._network_training import NetworkTraining

FEWEST_RECORDINGS = 5

_KEPT_ASIDE = 0.2
_EPOCHS = 12
_FEWEST_HOURS, _MOST_HOURS = 0.2, 0.6
# The parameters that learn, by kind. An encoder's matrices are stored in steps too coarse for so
# small a change, so its gains and biases learn instead.
_LEARNING = {
    "residual": re.compile(r"trunk\.(first|second|entry|blocks\.[0-3])\..*"),
    "encoder": re.compile(r"trunk\.(layers\..*(norm.\.weight|bias)|norm\..*|entry\..*)"),
}
_SETTINGS = NetworkSettings(
    batch_seconds=15,
    learning_rate=0.0003,
    encoder_rate=1.0,
    realign_at=(),
    augment=("edges", "tempo", "masks"),
)


class Change(NamedTuple):
    before: ErrorCounts
    after: ErrorCounts


@dataclass(frozen=True)
class Adapted:
    """`phones` are the errors on the recordings kept aside, whose ids are `aside`."""

    model: AcousticModel
    phones: Change
    seconds_learned: float
    aside: list[str]
    left_out: list[LeftOut]


class _Adaptation(NetworkTraining):
    def _statistics(self, language: str) -> Statistics:
        """A few minutes cannot improve on the base model's priors, durations and bigram."""
        base = self._start.model
        assert base is not None and isinstance(base.scorer, Network)
        priors, bigram = base.scorer.weights["log_priors"], base.extras["phone_bigram"]
        return Statistics(base.topology, priors, bigram)


def adapt(
    base_file: Path, recordings: Sequence[Recording], folder: Path, listener: Pipeline | None = None
) -> Adapted:
    """`listener` transcribes the recordings that have no text. `folder` is for scratch files."""
    base = load_model(base_file)
    if base.scorer.kind not in _LEARNING or "phone_bigram" not in base.extras:
        raise InputError(
            "cannot be adapted: only encoder and residual networks such as de can", base_file
        )
    items = track(_transcribed(recordings, listener), "Reading", len(recordings))
    store = write_store(DataSource("the recordings", base.language), folder / "voice", items)
    if len(store.clips) < FEWEST_RECORDINGS:
        first = "".join(f" ({entry.id}: {entry.reason})" for entry in store.left_out[:1])
        raise HybridError(
            f"adapting needs {FEWEST_RECORDINGS} usable recordings, not {len(store.clips)}{first}"
        )
    order = np.random.default_rng(0).permutation(len(store.clips))
    count = round(_KEPT_ASIDE * len(order))
    aside, learned = (store.subset(sorted(part)) for part in (order[:count], order[count:]))

    hours = float(np.clip(_EPOCHS * learned.hours, _FEWEST_HOURS, _MOST_HOURS))
    training = _Adaptation(
        replace(_SETTINGS, start=str(base_file), hours=hours), [learned], folder, 0
    )
    for name, parameter in training.learner.network.named_parameters():
        parameter.requires_grad_(bool(_LEARNING[base.scorer.kind].fullmatch(name)))
    training.run()

    seconds = sum(clip.length for clip in learned.clips) / SAMPLE_RATE
    card = {"base": dict(base.card), "adapted_on_seconds": round(seconds)}
    model = replace(base, scorer=training.learner.model(base.language).scorer, card=card)
    return Adapted(
        model,
        Change(_phone_errors(base, aside), _phone_errors(model, aside)),
        seconds,
        [clip.id for clip in aside.clips],
        [*store.left_out, *training.corpora[0].left_out],
    )


def _transcribed(recordings: Sequence[Recording], listener: Pipeline | None) -> Iterator[Item]:
    for recording, samples in decoded(recordings):
        if recording.text or listener is None or isinstance(samples, str):
            yield recording, samples
            continue
        try:
            result = listener.understand(samples)
        except InputError as error:
            yield recording, str(error)
            continue
        # A skipped stretch holds speech that the text lacks.
        if result.status == "understood" and not result.skipped:
            yield replace(recording, text=result.text), samples
        else:
            yield recording, f"not understood: {result.reason or 'some speech was skipped'}"


def _phone_errors(model: AcousticModel, store: Store) -> ErrorCounts:
    typewriter, total = Typewriter.of(model), ErrorCounts()
    for clip in store.clips:
        scores = model.score(store.samples(clip))
        heard = [phone.word for best in typewriter.decode(scores) for phone in best.words]
        total += count_errors(spoken_phones(scores, store.transcript(clip)), heard)
    return total

"""The frame scores of a recording of any length, made and kept a minute at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Frame, FrameScores, log_softmax
from hybrid.audio._endpointing import is_steady
from hybrid.audio._reading import SAMPLE_RATE, Samples

# Features are normalised over a window, so it should be long enough to hold some speech.
_WINDOW_SECONDS = 68.0
# A model with thousands of states gets shorter windows, of about so many scores.
_MOST_SCORES, _SHORTEST_WINDOW_SECONDS = 2_000_000, 16.0
# What a window hears beyond the frames that it scores, on either side.
_MARGIN_SECONDS = 1.5
_UNHEARD = -20.0


def scored_pieces(model: AcousticModel, blocks: Iterable[Samples]) -> Iterator[FrameScores]:
    """Scores that follow each other without gap. A recording within one window is scored whole."""
    step = round(model.frame_seconds * SAMPLE_RATE)
    affordable = _MOST_SCORES / model.topology.state_count * model.frame_seconds
    seconds = min(_WINDOW_SECONDS, max(affordable, _SHORTEST_WINDOW_SECONDS))
    window, margin = (round(each / model.frame_seconds) for each in (seconds, _MARGIN_SECONDS))
    held, scored = np.zeros(0, np.float32), 0
    for block in blocks:
        held = np.concatenate([held, block])
        while len(held) > window * step:
            yield _scores(model, held[: window * step]).part(slice(scored, window - margin))
            held, scored = held[(window - 2 * margin) * step :], margin
    yield _scores(model, held).part(slice(scored, None)) if scored else model.score(held)


def _scores(model: AcousticModel, samples: Samples) -> FrameScores:
    """Steady sound counts as silence: raised to the level of speech, it would hold words."""
    if not is_steady(samples):
        return model.score(samples)
    topology = model.topology
    row = np.where(topology.state_phones == topology.phone_index[SILENCE], 0, _UNHEARD)
    frames = -(-len(samples) // round(model.frame_seconds * SAMPLE_RATE))
    likelihoods = np.tile(row.astype(np.float32), (frames, 1))
    return FrameScores(likelihoods, log_softmax(likelihoods), topology, model.frame_seconds)


def joined(pieces: Sequence[FrameScores]) -> FrameScores:
    return replace(
        pieces[0],
        likelihoods=np.concatenate([piece.likelihoods for piece in pieces]),
        posteriors=np.concatenate([piece.posteriors for piece in pieces]),
    )


class StoredScores:
    """Scores in an empty file of the caller's. A memory map would count as memory in use."""

    def __init__(self, pieces: Iterable[FrameScores], file: BinaryIO) -> None:
        self._file, self._frames = file, 0
        for piece in pieces:
            file.write(np.stack([piece.likelihoods, piece.posteriors], 1, dtype=np.float32).data)
            self._frames += len(piece)
        self.topology, self.frame_seconds = piece.topology, piece.frame_seconds

    def __len__(self) -> int:
        return self._frames

    @property
    def seconds(self) -> float:
        return round(self._frames * self.frame_seconds, 3)

    def between(self, start: Frame, end: Frame) -> FrameScores:
        states = self.topology.state_count
        self._file.seek(8 * states * start)
        content = self._file.read(8 * states * (end - start))
        rows = np.frombuffer(content, np.float32).reshape(-1, 2, states)
        return FrameScores(rows[:, 0].copy(), rows[:, 1].copy(), self.topology, self.frame_seconds)

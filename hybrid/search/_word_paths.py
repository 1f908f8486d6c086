"""The path of states that timed words carry with them."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import FrameScores
from hybrid.search._decoding import TimedWord
from hybrid.spotting._alignment import Alignment


def timed_words(words: Sequence[str], alignment: Alignment) -> Iterator[TimedWord]:
    """The words that were aligned, each with its part of the alignment."""
    states = alignment.states.tolist()
    spans, variants = alignment.words, alignment.pronunciations
    for word, (start, end), phones in zip(words, spans, variants, strict=True):
        yield TimedWord(word, start, end, pronunciation=phones, states=tuple(states[start:end]))


def path_states(words: Sequence[TimedWord], scores: FrameScores) -> NDArray[np.intp]:
    """The state in each frame: a word's own, and between the words the best state of silence."""
    silent = np.array(scores.topology.states(None, SILENCE, None))
    states = silent[scores.likelihoods[:, silent].argmax(axis=1)]
    for word in words:
        states[word.start : word.end] = word.states
    return states


def path_scores(states: NDArray[np.integer], scores: FrameScores) -> NDArray[np.floating]:
    """What each frame adds to the score of a path, with geometric durations."""
    stay, leave = scores.topology.transitions("none")
    steps = np.where(np.diff(states, append=-1) == 0, stay[states, 0], leave[states, 0])
    return scores.likelihoods[np.arange(len(states)), states] + steps

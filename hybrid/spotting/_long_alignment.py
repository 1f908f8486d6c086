"""Forced alignment in time and memory that are linear in the recording's length.

A rough pass follows the whole transcript through the whole recording, and notes every ten seconds
where it is. The exact aligner then works on the pieces between those cuts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.language.text._numbers import Words
from hybrid.spotting._alignment import Alignment, Transcript, align
from hybrid.spotting._long_scores import StoredScores
from hybrid.spotting._transcripts import pronounce_each

_PIECE_SECONDS = 10.0
_LONGEST_UNCUT_SECONDS = 30.0
# The rough pass weighs this many nodes behind its best one, and ahead of it. A minute has 1,500.
_BEHIND, _AHEAD = 4000, 8000
# What a pause loses in a second against the best state, when it covers speech that is not in the
# transcript. In the rough pass the right words must lose less, and wrong ones more. In the exact
# pass the pause must also not eat into a word's faint edges.
_ROUGH_FILLER_COST, _EXACT_FILLER_COST = 50.0, 120.0


class Cut(NamedTuple):
    """The words before number `word` are spoken before `frame`, and the others from there on."""

    frame: Frame
    word: int


class AlignedPiece(NamedTuple):
    """The frames of `scores` and `alignment` count from `start`. `end` begins the next piece."""

    start: Cut
    end: Cut
    scores: FrameScores
    alignment: Alignment


def aligned_pieces(stored: StoredScores, words: Transcript) -> Iterator[AlignedPiece]:
    """Pieces that hold all the words, in order; or too few, if the recording is too short."""
    start = Cut(0, 0)
    for end in _cuts(stored, words):
        if end.word == start.word:
            start = end
            continue
        scores = stored.between(start.frame, end.frame)
        # A piece can be too short only where contexts lengthen a phone. It then joins the next.
        if alignment := align(_with_filler(scores), words[start.word : end.word]):
            yield AlignedPiece(start, end, scores, alignment)
            start = end


def words_as_said(
    stored: StoredScores, parts: Sequence[Sequence[Words]], language: str
) -> list[str]:
    """The words of a transcript, each figure in the way that fits the sound best."""
    chosen = [ways[0] for ways in parts]
    if any(len(ways) > 1 for ways in parts):
        sounds = [{_phones(way, language): way for way in reversed(ways)} for ways in parts]
        for piece in aligned_pieces(stored, [list(reversed(each)) for each in sounds]):
            for place, phones in enumerate(piece.alignment.pronunciations, piece.start.word):
                chosen[place] = sounds[place][phones]
    return [word for way in chosen for word in way]


def _phones(words: Words, language: str) -> Pronunciation:
    return tuple(phone for variants in pronounce_each(words, language) for phone in variants[0])


def _with_filler(scores: FrameScores) -> FrameScores:
    """Scores in which a pause may also cover laughter, noise, and words that nobody wrote down."""
    topology, likelihoods = scores.topology, scores.likelihoods.copy()
    silent = topology.state_phones == topology.phone_index[SILENCE]
    filler = _filler(scores, _EXACT_FILLER_COST)
    likelihoods[:, silent] = np.maximum(likelihoods[:, silent], filler[:, None])
    return replace(scores, likelihoods=likelihoods)


def _filler(scores: FrameScores, cost: float) -> NDArray[np.float32]:
    return scores.likelihoods.max(axis=1) - np.float32(cost * scores.frame_seconds)


class _Chain(NamedTuple):
    """The transcript as one row of nodes: a pause, a word's states, a pause, and so on.

    Node n has the state `states[n]`, or -1 if it is a pause. It belongs to the word `words[n]`,
    or is the pause before that. `still_needed[n]` is the least number of frames after it.
    """

    states: NDArray[np.int32]
    words: NDArray[np.int32]
    still_needed: NDArray[np.int64]


class _Paths(NamedTuple):
    """The best path into each node from number `first` on.

    `origins` are the nodes in which the paths were at the last checkpoint, and `entered` the
    frames at which they began their present word.
    """

    first: int
    scores: NDArray[np.float64]
    origins: NDArray[np.int32]
    entered: NDArray[np.int32]


def _cuts(stored: StoredScores, words: Transcript) -> list[Cut]:
    """The end of each piece. There are none if the words cannot fit."""
    last = Cut(len(stored), len(words))
    if sum(min(map(len, variants)) for variants in words) > len(stored):
        return []
    if stored.seconds <= _LONGEST_UNCUT_SECONDS:
        return [last]
    chain = _chain(stored, words)
    if chain.still_needed[0] > len(stored):
        return []
    checkpoints = list(_rough_pass(stored, chain))
    _, _, origins, _ = checkpoints.pop()
    cuts, node = [last], int(origins[-1])
    for frame, first, origins, entered in reversed(checkpoints):
        place = node - first
        cut_frame = frame if chain.states[node] < 0 else int(entered[place])
        cuts.append(Cut(cut_frame, int(chain.words[node])))
        node = int(origins[place])
    return cuts[::-1]


def _chain(stored: StoredScores, words: Transcript) -> _Chain:
    """Each word has its first pronunciation."""
    spelled = [[-1, *stored.topology.chain(variants[0])] for variants in words] + [[-1]]
    states = np.concatenate(spelled, dtype=np.int32)
    owners = np.repeat(np.arange(len(spelled), dtype=np.int32), list(map(len, spelled)))
    spoken = np.cumsum(states >= 0)
    return _Chain(states, owners, spoken[-1] - spoken)


def _rough_pass(
    stored: StoredScores, chain: _Chain
) -> Iterator[tuple[Frame, int, NDArray[np.int32], NDArray[np.int32]]]:
    """At each checkpoint its frame, and `first`, `origins` and `entered` of the paths there.

    The last checkpoint is the recording's end, and its last node is where the best path ends.
    """
    step = round(_PIECE_SECONDS / stored.frame_seconds)
    silent = stored.topology.state_phones == stored.topology.phone_index[SILENCE]
    paths = _Paths(0, np.zeros(1), np.zeros(1, np.int32), np.zeros(1, np.int32))
    for start in range(0, len(stored), step):
        end = min(start + step, len(stored))
        scores = stored.between(start, end)
        filler = _filler(scores, _ROUGH_FILLER_COST)
        pause = np.maximum(scores.likelihoods[:, silent].max(axis=1), filler)
        paths = _recentred(paths, chain, len(stored) - start)
        states = chain.states[paths.first : paths.first + len(paths.scores)]
        _advance(np.column_stack([scores.likelihoods, pause]), start, states, *paths[1:])
        # The final pause may be left out.
        count = len(states) - int(end == len(stored) and paths.scores[-2] > paths.scores[-1])
        yield end, paths.first, paths.origins[:count], paths.entered[:count]


def _recentred(paths: _Paths, chain: _Chain, frames_left: int) -> _Paths:
    """The paths around the best one that can still reach the end, with room ahead of them."""
    nodes = paths.first + np.arange(len(paths.scores))
    alive = np.where(chain.still_needed[nodes] <= frames_left, paths.scores, -np.inf)
    best = int(nodes[np.argmax(alive)])
    first, end = max(0, best - _BEHIND), min(best + _AHEAD, len(chain.states))
    kept = (first <= nodes) & (nodes < end)
    scores, entered = np.full(end - first, -np.inf), np.zeros(end - first, np.int32)
    scores[nodes[kept] - first], entered[nodes[kept] - first] = alive[kept], paths.entered[kept]
    return _Paths(first, scores, np.arange(first, end, dtype=np.int32), entered)


@kernel
def _advance(
    likelihoods: NDArray[np.float32],
    first_frame: int,
    states: NDArray[np.int32],
    scores: NDArray[np.float64],
    origins: NDArray[np.int32],
    entered: NDArray[np.int32],
) -> None:
    """Viterbi along a chain, in place, with no durations and no transition scores.

        score[n] = b(n) + max(score'[n], score'[n - 1], score'[n - 2] if n - 1 is a pause)

    `likelihoods` has the shape (frames, states + 1), and its last column scores a pause. The other
    arrays have the shape (nodes,), and the meanings that `_Chain` and `_Paths` give them.
    """
    for frame in range(len(likelihoods)):
        row = likelihoods[frame]
        for node in range(len(states) - 1, 0, -1):
            source = node - 1 if scores[node - 1] > scores[node] else node
            begins_word = states[node - 1] < 0
            if begins_word and node > 1 and scores[node - 2] > scores[source]:
                source = node - 2
            scores[node], origins[node] = scores[source] + row[states[node]], origins[source]
            entered[node] = (
                first_frame + frame if begins_word and source < node else entered[source]
            )
        scores[0] += row[states[0]]

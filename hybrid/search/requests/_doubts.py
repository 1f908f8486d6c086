"""Where the best path of a first pass fits badly, as it does over a word that it lacks.

Such a word is heard as others that sound different, or that are unlikely there. Either way the
path, with its language scores, falls behind a free loop of phones.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from hybrid.acoustic._scores import Frame, FrameScores, Seconds
from hybrid.search.beam._first_pass import Trellis
from hybrid.spotting._filler import loop_scores
from hybrid.spotting._garbage import running_sums

# A word may be heard as so many others.
_MOST_WORDS = 3
# It may also have lent its first or last sounds to its neighbours.
_MARGIN_SECONDS = 0.3


def doubtful_stretches(
    trellis: Trellis, scores: FrameScores, loss: float
) -> list[tuple[Frame, Frame]]:
    """The stretches around each few words that lose more than `loss`. No two touch."""
    loop = running_sums(loop_scores(scores))
    steps = pairwise(trellis.items[trellis.best_items()])
    spans, losses = [], []
    for before, item in steps:
        if not item["is_pause"]:
            start, end = int(item["start"]), int(item["end"])
            spans.append((start, end))
            losses.append(loop[end] - loop[start] - (item["score"] - before["score"]))
    doubtful = [
        (spans[first][0], spans[last][1])
        for first in range(len(spans))
        for last in range(first, min(first + _MOST_WORDS, len(spans)))
        if sum(losses[first : last + 1]) > loss
    ]
    return widened(doubtful, scores, _MARGIN_SECONDS)


def widened(
    spans: Iterable[tuple[Frame, Frame]], scores: FrameScores, margin: Seconds
) -> list[tuple[Frame, Frame]]:
    """The spans with a margin on either side, and joined where they then touch."""
    covered, frames = np.zeros(len(scores), bool), scores.frames(margin)
    for start, end in spans:
        covered[max(start - frames, 0) : end + frames] = True
    changes = np.flatnonzero(np.diff(covered, prepend=False, append=False)).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))

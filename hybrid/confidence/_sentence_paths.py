"""The best ways through a sentence with only harmless speech between its words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._scores import Frame
from hybrid.confidence._word_trees import Frames, Scores, WordTree
from hybrid.search._decoding import Stretch

# A word has no beam, since a path must get through it however badly it fits.
_GAP_BEAM = 15.0


class Step(NamedTuple):
    """One word of the sentence; or, as a gap, any number of the tree's fillers."""

    tree: WordTree
    is_gap: bool = False


class Sweep:
    """α, or β if frames and trees run backwards: the best score up to each frame boundary.

    `after[n]`, of shape (frames + 1,), is that of the paths which have taken the first n steps.
    """

    def __init__(self, frames: Frames, steps: Sequence[Step], floors: Scores) -> None:
        self._steps = steps
        self._ends: list[NDArray[np.void]] = []
        self.after = [np.append(0.0, np.full(len(frames.likelihoods), -np.inf))]
        for tree, is_gap in steps:
            before = self.after[-1]
            width = _GAP_BEAM if is_gap else np.inf
            ends = tree.ends(frames, before, floors, width=width, loops=is_gap)[:, 0]
            self._ends.append(ends)
            self.after.append(np.maximum(ends["score"], before if is_gap else -np.inf))

    @property
    def total(self) -> float:
        return self.after[-1].item(-1)

    def between_words(self) -> NDArray[np.float64]:
        """Shape (words + 1, frames + 1): the scores after so many words and the gap behind them.

        Before the first word only the first gap counts: after a false start the word must follow.
        """
        words = [n for n, step in enumerate(self._steps) if not step.is_gap]
        return np.array([self.after[1], *(self.after[n + 2] for n in words)])

    def fillers(self) -> Iterator[Stretch]:
        """The named fillers of the best whole path, the last first."""
        frame: Frame = len(self.after[0]) - 1
        for number, (tree, is_gap) in reversed(list(enumerate(self._steps))):
            ends, before = self._ends[number], self.after[number]
            if not is_gap:
                frame = ends.item(frame)[2]
            while is_gap and ends.item(frame)[0] > before[frame]:
                _, label, start = ends.item(frame)
                if tree.words[label]:
                    yield Stretch(start, frame, tree.words[label])
                frame = start

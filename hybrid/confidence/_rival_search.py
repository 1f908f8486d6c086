"""The search for other words in any stretch of an utterance.

A rival follows the hypothesis up to some frame s, has other words from there to a frame e, and
then follows the hypothesis again. Its log odds are

    α(s) + score of the other words with their priors + β(e) − score of the hypothesis,

where α and β may pass over harmless speech. One search of the lexicon tree, entered with α at
every frame, finds the words that were added and those that were swapped, wherever they are.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.confidence._harmless import edits
from hybrid.confidence._rival_priors import Rival
from hybrid.confidence._sentence_checks import Words
from hybrid.confidence._sentence_paths import Step, Sweep
from hybrid.confidence._word_trees import Frames, Scores, WordTree
from hybrid.search._decoding import Stretch, TimedWord
from hybrid.search._word_paths import path_scores, path_states
from hybrid.spotting._filler import loop_scores
from hybrid.spotting._garbage import running_sums

# What a path pays for beginning the sentence again.
REPEAT_COST = 3.0

_BEAM = 15.0
# The phone loop, which estimates what the rest of a word can gain, pays for phones as no word does.
_LOOP_ALLOWANCE = 5.0
# No better path through the hypothesis falls so far below its alignment on the way.
_ALIGNMENT_BEAM = 25.0
_MARGIN_SECONDS = 0.16
_ENDS_A_FRAME = 8
_RIVALS_A_PLACE = 10


class Candidates(NamedTuple):
    """The words to listen for, and the least log odds and gain that make a rival of them."""

    tree: WordTree
    least_odds: float
    least_gain: float
    # Whether a rival may have several in a row.
    loops: bool = True


class RivalSearch:
    """α and β of one hypothesis. `priors` are those of its words."""

    def __init__(
        self,
        scores: FrameScores,
        words: Sequence[TimedWord],
        priors: Sequence[float],
        forward: Sequence[Step],
        backward: Sequence[Step],
    ) -> None:
        self._words, self._priors = tuple(word.word for word in words), priors
        heard = _heard_frames(scores, words)
        stay, leave = (part[:, 0].copy() for part in scores.topology.transitions("none"))
        self._frames = frames = Frames(np.ascontiguousarray(scores.likelihoods[heard]), stay, leave)
        aligned = path_scores(path_states(words, scores), scores)
        for word, prior in zip(words, priors, strict=True):
            aligned[word.start : word.end] += prior / (word.end - word.start)
        ahead = _sweep(frames, forward, aligned[heard])
        mirrored = frames._replace(likelihoods=frames.likelihoods[::-1].copy())
        behind = _sweep(mirrored, backward, aligned[heard][::-1]).between_words()[::-1, ::-1]
        before, self._total = ahead.between_words(), ahead.total
        self._alpha, self._beta = before.max(axis=0), behind.max(axis=0)
        # For each frame, how many words the best path has before it, and the first one after it.
        self._first, self._stop = before.argmax(axis=0), behind.argmax(axis=0)
        self._loop = running_sums(loop_scores(scores)[heard])
        self._fillers = tuple(ahead.fillers())[::-1]
        self.fillers = tuple(
            Stretch(heard.start + each.start, heard.start + each.end, each.heard)
            for each in self._fillers
        )

    def rivals(self, candidates: Candidates) -> Iterator[Rival]:
        """The best rivals that stop before each word of the hypothesis, and at its end."""
        tree, least_odds, _, loops = candidates
        floors = self._total + least_odds - _best_rest(self._beta, self._loop)
        ends = tree.ends(
            self._frames, self._alpha, floors, width=_BEAM, loops=loops, kept=_ENDS_A_FRAME
        )
        odds = ends["score"] + self._beta[:, None] - self._total
        frames, ranks = np.nonzero(odds > least_odds)
        order = np.argsort(-odds[frames, ranks])
        frames, ranks = frames[order], ranks[order]
        good, stops, places = ends[frames, ranks], self._stop[frames], len(self._words) + 1
        keys = (good["label"].astype(np.int64) * places + self._first[good["start"]]) * places
        distinct = np.sort(np.unique(keys + stops, return_index=True)[1])
        best = [distinct[stops[distinct] == stop][:_RIVALS_A_PLACE] for stop in range(places)]
        chosen = np.sort(np.concatenate(best))
        seen: set[Words] = set()
        for frame, rank in zip(frames[chosen].tolist(), ranks[chosen].tolist(), strict=True):
            rival = self._rival(candidates, ends, frame, rank)
            if rival and rival.words not in seen:
                seen.add(rival.words)
                yield rival

    def _rival(
        self, candidates: Candidates, ends: NDArray[np.void], end: Frame, rank: int
    ) -> Rival | None:
        """The rival whose last new word is `ends[end, rank]`."""
        score, label, start = ends.item(end, rank)
        labels, tree = [label], candidates.tree
        while candidates.loops and ends.item(start, 0)[0] > self._alpha[start]:
            _, label, start = ends.item(start, 0)
            labels.insert(0, label)
        first, stop = self._first.item(start), self._stop.item(end)
        odds, prior = score + self._beta.item(end) - self._total, sum(map(tree.priors.item, labels))
        new = tuple(tree.words[label] for label in labels)
        if stop == 0 < first and new != self._words[first : first + len(new)]:
            # The speaker began with the sentence, went on otherwise, and then began again.
            first, new, odds = 0, (*self._words[:first], *new), odds - REPEAT_COST
        old, gain = self._words[first:stop], odds - prior + sum(self._priors[first:stop])
        if stop < first or gain < candidates.least_gain or new == old:
            return None
        sound = score - self._alpha.item(start) - prior
        in_fillers = sum(max(min(end, f.end) - max(start, f.start), 0) for f in self._fillers)
        return Rival(
            odds,
            gain,
            (*self._words[:first], *new, *self._words[stop:]),
            edits(old, new, first),
            misfit=self._loop.item(end) - self._loop.item(start) - sound,
            over_filler=2 * in_fillers > end - start,
        )


def _heard_frames(scores: FrameScores, words: Sequence[TimedWord]) -> slice:
    """All but the silence at both ends, in which no word needs to be looked for."""
    topology, margin = scores.topology, scores.frames(_MARGIN_SECONDS)
    phones = topology.state_phones[scores.posteriors.argmax(axis=1)]
    sounds = [
        words[0].start,
        words[-1].end,
        *np.flatnonzero(phones != topology.phone_index[SILENCE]).tolist(),
    ]
    return slice(max(min(sounds) - margin, 0), max(sounds) + margin)


def _sweep(frames: Frames, steps: Sequence[Step], aligned: NDArray[np.floating]) -> Sweep:
    """`aligned` is what each frame adds to a known path, below which nothing needs searching."""
    floors = running_sums(aligned) - _ALIGNMENT_BEAM
    sweep = Sweep(frames, steps, floors)
    # With cross-word contexts the alignment is no path of these trees, and may lie above them all.
    return sweep if sweep.total > -np.inf else Sweep(frames, steps, floors - np.inf)


def _best_rest(beta: Scores, loop: Scores) -> Scores:
    """At most what a path can score from each frame on: with any phones, and then with β."""
    return np.maximum.accumulate((loop + beta)[::-1])[::-1] - loop + _LOOP_ALLOWANCE

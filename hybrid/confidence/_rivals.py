"""What else each stretch of an utterance could have been, among all common words of its language.

A rival follows the hypothesis up to some frame s, has other words from there to a frame e, and
then follows the hypothesis again. Its log odds are

    α(s) + score of the other words with their priors + β(e) − score of the hypothesis,

where α and β may pass over harmless speech. One search of the lexicon tree, entered with α at
every frame, finds the words that were added and those that were swapped, wherever they are.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores, Topology
from hybrid.confidence._harmless import Harmless, edits
from hybrid.confidence._rival_priors import Rival, RivalPriors
from hybrid.confidence._sentence_checks import SentenceChecks, Words
from hybrid.confidence._sentence_paths import Step, Sweep
from hybrid.confidence._word_trees import Entry, Frames, Scores, WordTree, common_words, entries_of
from hybrid.language.grammar._grammar import Grammar
from hybrid.search._decoding import Hypothesis, Stretch, TimedWord
from hybrid.search._word_paths import path_scores, path_states
from hybrid.spotting._filler import loop_scores
from hybrid.spotting._garbage import running_sums

# Rivals are looked for down to so far behind the hypothesis.
_DEPTH = 9.5
_BEAM = 15.0
# The phone loop, which estimates what the rest of a word can gain, pays for phones as no word does.
_LOOP_ALLOWANCE = 5.0
# No better path through the hypothesis falls so far below its alignment on the way.
_ALIGNMENT_BEAM = 25.0
_MARGIN_SECONDS = 0.16
_ENDS_A_FRAME = 8
_RIVALS_A_PLACE = 10
_REPEATED_WORDS = 5
_REPEAT_COST = 3.0
# A harmless form of a word takes its place if it sounds so much better.
_BETTER_FORM = 1.0
# The rival of a command must sound better than it does, which a homophone does not.
_LEAST_GAIN = 1e-3


class Hearing(NamedTuple):
    """The rivals with another meaning, best first, and the harmless speech beside the words."""

    rivals: Sequence[Rival] = ()
    fillers: Sequence[Stretch] = ()


class RivalFinder:
    """Finds the rivals of one grammar's hypotheses."""

    def __init__(
        self, grammar: Grammar, checks: SentenceChecks, topology: Topology, frame_seconds: float
    ) -> None:
        self._grammar, self._topology, self._frame_seconds = grammar, topology, frame_seconds
        self._harmless, self._priors = Harmless(grammar, checks), RivalPriors(grammar, checks)
        self._word_tree = lru_cache(4096)(self._tree_of)

    def warm_up(self) -> None:
        common_words(self._grammar.language, self._topology)
        if ngram := self._priors.ngram:
            ngram.log_probability(())

    def hear(self, scores: FrameScores, hypothesis: Hypothesis) -> Hearing:
        lexicon = common_words(self._grammar.language, self._topology)
        if lexicon is None:
            return Hearing()
        forms = [(word.pronunciation or (),) for word in hypothesis.words]
        search = self._search(scores, hypothesis, forms, lexicon)
        if self._grammar.ngram:
            own = tuple(word.word for word in hypothesis.words)
            return Hearing(self._priors.of_sentences(own, list(search.rivals(-np.inf))))
        rivals, better = self._sorted_out(hypothesis, search)
        # A rival must not be credited with what a harmless form of the word gains too.
        if better and rivals:
            forms = [(*known, *better.get(place, ())) for place, known in enumerate(forms)]
            search = self._search(scores, hypothesis, forms, lexicon)
            rivals, _ = self._sorted_out(hypothesis, search)
        return Hearing(self._priors.of_commands(hypothesis.words, rivals, lexicon), search.fillers)

    def _sorted_out(
        self, hypothesis: Hypothesis, search: "_Search"
    ) -> tuple[list[Rival], dict[int, tuple[Pronunciation, ...]]]:
        """The rivals that count, and for each word the harmless forms that sound better."""
        rivals: list[Rival] = []
        better: dict[int, tuple[Pronunciation, ...]] = {}
        for rival in search.rivals(_LEAST_GAIN):
            first, stop, words = rival.edits[0]
            if not self._harmless.keeps_meaning(hypothesis, rival.words, rival.edits):
                rivals.append(rival)
            elif rival.gain > _BETTER_FORM and stop - first == len(words) == len(rival.edits) == 1:
                better.setdefault(first, self._grammar.pronounce(words[0]))
        return rivals, better

    def _search(
        self,
        scores: FrameScores,
        hypothesis: Hypothesis,
        forms: Sequence[tuple[Pronunciation, ...]],
        lexicon: WordTree,
    ) -> "_Search":
        # A rule's words cost nothing. Those that any other word could replace pay as the rivals do.
        is_open = bool(self._grammar.ngram)
        priors = [lexicon.prior(w.word) if is_open or w.wildcard else 0.0 for w in hypothesis.words]
        forward, backward = ([Step(gap, True)] for gap in self._gaps)
        if not is_open:
            forward += [Step(self._beginnings(hypothesis.words), True), forward[0]]
        words = list(zip(forms, priors, strict=True))
        for variants, prior in words:
            forward += [Step(self._word_tree(variants, prior, False)), forward[0]]
        for variants, prior in reversed(words):
            backward += [Step(self._word_tree(variants, prior, True)), backward[0]]
        return _Search(scores, hypothesis, priors, forward, backward, lexicon)

    @cached_property
    def _gaps(self) -> tuple[WordTree, WordTree]:
        fillers = list(self._harmless.fillers(self._topology, self._frame_seconds))
        return WordTree(fillers), WordTree(fillers, backward=True)

    def _tree_of(self, variants: Sequence[Pronunciation], prior: float, backward: bool) -> WordTree:
        return WordTree(entries_of("", variants, self._topology, prior), backward=backward)

    def _beginnings(self, words: Sequence[TimedWord]) -> WordTree:
        """What a speaker who starts again may have said: the first words, broken off anywhere."""
        entries: list[Entry] = []
        names: list[str] = []
        phones: list[str] = []
        for word in words[:_REPEATED_WORDS]:
            for phone in word.pronunciation or ():
                phones.append(phone)
                name = " ".join([*names, "…"])
                entries.append(Entry(name, self._topology.chain(phones), -_REPEAT_COST))
            names.append(word.display or word.word)
            entries[-1] = entries[-1]._replace(word=" ".join(names))
        return WordTree(entries)


class _Search:
    """One search for rivals. `priors` are those of the hypothesis's words."""

    def __init__(
        self,
        scores: FrameScores,
        hypothesis: Hypothesis,
        priors: Sequence[float],
        forward: Sequence[Step],
        backward: Sequence[Step],
        lexicon: WordTree,
    ) -> None:
        self._words = tuple(word.word for word in hypothesis.words)
        self._priors, self._lexicon = priors, lexicon
        heard = _heard_frames(scores, hypothesis.words)
        stay, leave = (part[:, 0].copy() for part in scores.topology.transitions("none"))
        frames = Frames(np.ascontiguousarray(scores.likelihoods[heard]), stay, leave)
        aligned = path_scores(path_states(hypothesis.words, scores), scores)
        for word, prior in zip(hypothesis.words, priors, strict=True):
            aligned[word.start : word.end] += prior / (word.end - word.start)
        ahead = _sweep(frames, forward, aligned[heard])
        mirrored = frames._replace(likelihoods=frames.likelihoods[::-1].copy())
        behind = _sweep(mirrored, backward, aligned[heard][::-1]).between_words()[::-1, ::-1]
        before = ahead.between_words()
        self._alpha, beta = before.max(axis=0), behind.max(axis=0)
        # For each frame, how many words the best path has before it, and the first one after it.
        self._first, self._stop = before.argmax(axis=0), behind.argmax(axis=0)
        floors = ahead.total - _DEPTH - _best_rest(beta, loop_scores(scores)[heard])
        self._ends = lexicon.ends(
            frames, self._alpha, floors, width=_BEAM, loops=True, kept=_ENDS_A_FRAME
        )
        self._odds = self._ends["score"] + beta[:, None] - ahead.total
        self.fillers = tuple(
            Stretch(heard.start + filler.start, heard.start + filler.end, filler.heard)
            for filler in ahead.fillers()
        )[::-1]

    def rivals(self, least_gain: float) -> Iterable[Rival]:
        """The best rivals that stop before each word of the hypothesis, and at its end."""
        frames, ranks = np.nonzero(self._odds > -_DEPTH)
        order = np.argsort(-self._odds[frames, ranks])
        frames, ranks = frames[order], ranks[order]
        ends, stops = self._ends[frames, ranks], self._stop[frames]
        places = len(self._words) + 1
        keys = (ends["label"].astype(np.int64) * places + self._first[ends["start"]]) * places
        distinct = np.sort(np.unique(keys + stops, return_index=True)[1])
        best = [distinct[stops[distinct] == stop][:_RIVALS_A_PLACE] for stop in range(places)]
        chosen = np.sort(np.concatenate(best))
        found: dict[Words, Rival] = {}
        for frame, rank in zip(frames[chosen].tolist(), ranks[chosen].tolist(), strict=True):
            if rival := self._rival(frame, rank, least_gain):
                found.setdefault(rival.words, rival)
        return found.values()

    def _rival(self, end: Frame, rank: int, least_gain: float) -> Rival | None:
        _, label, start = self._ends.item(end, rank)
        labels = [label]
        while self._ends.item(start, 0)[0] > self._alpha[start]:
            _, label, start = self._ends.item(start, 0)
            labels.insert(0, label)
        first, stop, odds = (
            self._first.item(start),
            self._stop.item(end),
            self._odds.item(end, rank),
        )
        prior = sum(map(self._lexicon.priors.item, labels)) - sum(self._priors[first:stop])
        if stop < first or (gain := odds - prior) < least_gain:
            return None
        heard = tuple(self._lexicon.words[label] for label in labels)
        if heard == self._words[first:stop]:
            return None
        words = (*self._words[:first], *heard, *self._words[stop:])
        return Rival(odds, gain, words, edits(self._words[first:stop], heard, first))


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


def _best_rest(beta: Scores, loop_gains: NDArray[np.floating]) -> Scores:
    """At most what a path can score from each frame on: with any phones, and then with β."""
    loop = running_sums(loop_gains)
    return np.maximum.accumulate((loop + beta)[::-1])[::-1] - loop + _LOOP_ALLOWANCE

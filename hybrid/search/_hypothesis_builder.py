"""From the word sequences that a search chose to timed words, trees, meanings and islands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain, islice, product
from typing import NamedTuple

from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import WILDCARD
from hybrid.parsing._parser import Parse, parse
from hybrid.parsing.explaining._diagnosis import diagnose
from hybrid.search._bridging import skipped_stretches
from hybrid.search._decoding import Decoding, Hypothesis, RunnerUp, TimedWord
from hybrid.search._tuning import Tuning
from hybrid.search._vocabulary import Vocabulary
from hybrid.search._word_paths import path_scores, path_states, timed_words
from hybrid.spotting._alignment import Alignment, align

Words = tuple[str, ...]
Hypotheses = tuple[Hypothesis, ...]

# Some of a language's many words fit any stretch, so each must beat a rule's word by this much.
_DICTATED_WORD_COST = 4.0
_MOST_READINGS = 12


class _Reading(NamedTuple):
    """Words for one place in a sentence, and their acoustic score there."""

    words: tuple[TimedWord, ...]
    score: float


_Readings = Callable[[Frame, Frame], list[_Reading]]


class HypothesisBuilder:
    """Turns the word sequences that a search found into timed, parsed hypotheses.

    `dictate` gives the best readings of a wildcard's stretch. In the methods, `scores` are the
    model's own, and `filled` are those that were searched, with the fillers.
    """

    def __init__(
        self,
        grammar: Grammar,
        vocabulary: Vocabulary,
        tuning: Tuning,
        dictate: Callable[[str, FrameScores], Hypotheses],
    ) -> None:
        self._grammar, self._searched = grammar, grammar.for_search()
        self._vocabulary, self._tuning, self._dictate = vocabulary, tuning, dictate

    def of(
        self,
        sentences: Sequence[tuple[Words, float]],
        nbest: int,
        fallback: Words,
        scores: FrameScores,
        filled: FrameScores,
    ) -> Decoding:
        """The `nbest` first of the scored sentences as hypotheses, and the others as runners-up.

        If the best is no sentence after all, it comes as islands. With no sentences the words of
        `fallback` stand in. They may prove to be one.
        """
        sentences = sentences or ([(fallback, 0.0)] if fallback else [])
        # The words of a wildcard change its score, and so the order.
        reorders = any(WILDCARD in words for words, _ in sentences[:1])
        chosen = sentences if reorders else sentences[:nbest]
        readings = cache(partial(self._readings, scores))
        built = [h for words, _ in chosen if (h := self._built(words, scores, filled, readings))]
        if reorders:
            built.sort(key=lambda hypothesis: -hypothesis.score)
        if built and built[0].tree is None:
            return Decoding(islands=islands_of(self._grammar, built[0]))
        distinct: dict[Words, Hypothesis] = {}
        for hypothesis in built:
            if hypothesis.tree is not None:
                distinct.setdefault(tuple(word.word for word in hypothesis.words), hypothesis)
        others = (RunnerUp(w, sentences[0][1] - score) for w, score in sentences[len(chosen) :])
        return Decoding(tuple(distinct.values()), runners_up=tuple(others))

    def islands(self, words: Words, scores: FrameScores, filled: FrameScores) -> Hypotheses:
        built = self._built(words, scores, filled, partial(self._readings, scores))
        return islands_of(self._grammar, built) if built else ()

    def score(self, words: Sequence[str], filled: FrameScores) -> float:
        if not all(map(self._vocabulary.can_hear, words)):
            return -math.inf
        alignment = self._align(words, filled)
        if alignment is None:
            return -math.inf
        language = self._vocabulary.sentence_score(words)
        return alignment.score + language + max(self.weight(words), -self._tuning.margin)

    def weight(self, words: Sequence[str]) -> float:
        found = parse(self._searched, words)
        return self._tuning.rule_weight * found.weight if found else -math.inf

    def _align(self, words: Sequence[str], filled: FrameScores) -> Alignment | None:
        variants = [self._vocabulary.variants(word) for word in words]
        return align(filled, variants, durations=self._tuning.durations)

    def _built(
        self, words: Words, scores: FrameScores, filled: FrameScores, readings: _Readings
    ) -> Hypothesis | None:
        """The words in their alignment, and their parse if they have one."""
        alignment = self._align(words, filled)
        if alignment is None:
            return None
        score = alignment.score + self._vocabulary.sentence_score(words)
        places = []
        for word in timed_words(words, alignment):
            if word.word == WILDCARD:
                score -= float(path_scores(alignment.states, filled)[word.start : word.end].sum())
                places.append(readings(word.start, word.end))
            else:
                places.append([_Reading((word,), 0.0)])
        skipped = tuple(skipped_stretches(alignment, scores, filled))
        candidates = [
            Hypothesis(
                tuple(chain.from_iterable(reading.words for reading in choice)),
                score + sum(reading.score for reading in choice),
                skipped=skipped,
            )
            for choice in islice(product(*places), _MOST_READINGS)
        ]
        grammar = self._grammar if WILDCARD in words else self._searched
        for candidate in candidates:
            if found := parse(grammar, [word.display or word.word for word in candidate.words]):
                weight = self._tuning.rule_weight * found.weight
                return replace(with_parse(candidate, found), score=candidate.score + weight)
        return candidates[0] if candidates else None

    def _readings(self, scores: FrameScores, start: Frame, end: Frame) -> list[_Reading]:
        """What a wildcard may hold between two frames, the likeliest first."""
        part, readings = scores.part(slice(start, end)), []
        for heard in self._dictate(self._grammar.language, part):
            fit = float(path_scores(path_states(heard.words, part), part).sum())
            words = tuple(
                replace(word, start=start + word.start, end=start + word.end, wildcard=True)
                for word in heard.words
            )
            readings.append(_Reading(words, fit - _DICTATED_WORD_COST * len(words)))
        return readings


def islands_of(grammar: Grammar, whole: Hypothesis) -> Hypotheses:
    """The fewest constituents that cover the words. Each has the score of all.

    The first has the skipped stretches of all.
    """
    islands: list[Hypothesis] = []
    for island in diagnose(grammar, [word.word for word in whole.words]).islands:
        piece = Hypothesis(
            whole.words[island.start : island.end],
            whole.score,
            skipped=() if islands else whole.skipped,
        )
        found = island.category and parse(grammar, island.words, category=island.category)
        islands.append(with_parse(piece, found) if found else piece)
    return tuple(islands)


def with_parse(hypothesis: Hypothesis, found: Parse) -> Hypothesis:
    words = tuple(
        word if word.wildcard and word.display else replace(word, display=display)
        for word, display in zip(hypothesis.words, found.words, strict=True)
    )
    return replace(hypothesis, words=words, tree=found.tree, meaning=found.meaning)

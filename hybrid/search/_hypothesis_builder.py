"""From the word sequences that a search chose to timed words, trees, meanings and islands."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import WILDCARD
from hybrid.parsing._diagnosis import diagnose
from hybrid.parsing._parser import Parse, parse
from hybrid.search._bridging import skipped_stretches
from hybrid.search._decoding import Hypothesis, TimedWord
from hybrid.search._negations import Negations
from hybrid.search._tuning import Tuning
from hybrid.search._vocabulary import Vocabulary
from hybrid.spotting._alignment import Alignment, align

if TYPE_CHECKING:
    from hybrid.search.two_pass._dictation import DictationDecoder

Hypotheses = tuple[Hypothesis, ...]


class HypothesisBuilder:
    """`scores` are always the model's own, and `filled` the same with the fillers."""

    def __init__(
        self, grammar: Grammar, vocabulary: Vocabulary, topology: Topology, tuning: Tuning
    ) -> None:
        self._grammar, self._vocabulary = grammar, vocabulary
        self._topology, self._tuning = topology, tuning

    def of(
        self,
        sentences: Sequence[tuple[str, ...]],
        fallback: tuple[str, ...],
        scores: FrameScores,
        filled: FrameScores,
    ) -> tuple[Hypotheses, Hypotheses]:
        """The sentences as hypotheses; or, if the best is none after all, its islands.

        With no sentences the words of `fallback` stand in. They may prove to be one.
        """
        hypotheses: dict[tuple[str, ...], Hypothesis] = {}
        dictated: dict[tuple[int, int], tuple[TimedWord, ...]] = {}
        for words in sentences or ([fallback] if fallback else []):
            if (timed := self._timed(words, scores, filled, dictated)) is None:
                continue
            heard = tuple(word.word for word in timed.words)
            spelled = [word.display or word.word for word in timed.words]
            negated = any(stretch.heard for stretch in timed.skipped)
            if not negated and (found := parse(self._grammar, spelled)):
                score = timed.score + self._tuning.rule_weight * found.weight
                hypotheses.setdefault(heard, replace(_parsed(timed, found), score=score))
            elif not hypotheses:
                return (), self._islands(timed)
        return tuple(hypotheses.values()), ()

    def islands(
        self, words: tuple[str, ...], scores: FrameScores, filled: FrameScores
    ) -> Hypotheses:
        timed = self._timed(words, scores, filled, {})
        return self._islands(timed) if timed else ()

    def score(self, words: Sequence[str], filled: FrameScores) -> float:
        if not all(map(self._vocabulary.can_hear, words)):
            return -math.inf
        alignment = self._align(words, filled)
        if alignment is None:
            return -math.inf
        language = self._vocabulary.sentence_score(words)
        return alignment.score + language + max(self.weight(words), -self._tuning.margin)

    def weight(self, words: Sequence[str]) -> float:
        found = parse(self._grammar, words)
        return self._tuning.rule_weight * found.weight if found else -math.inf

    def _align(self, words: Sequence[str], filled: FrameScores) -> Alignment | None:
        variants = [self._vocabulary.variants(word) for word in words]
        return align(filled, variants, durations=self._tuning.durations)

    def _timed(
        self,
        words: tuple[str, ...],
        scores: FrameScores,
        filled: FrameScores,
        dictated: dict[tuple[int, int], tuple[TimedWord, ...]],
    ) -> Hypothesis | None:
        """The words in their alignment, with those of wildcards and any skipped negation."""
        alignment = self._align(words, filled)
        if alignment is None:
            return None
        timed: list[TimedWord] = []
        for word, span, phones in zip(
            words, alignment.words, alignment.pronunciations, strict=True
        ):
            if word != WILDCARD:
                timed.append(TimedWord(word, *span, pronunciation=phones))
                continue
            if span not in dictated:
                dictated[span] = self._dictate(scores, *span)
            timed += dictated[span]
        skipped = tuple(skipped_stretches(alignment, scores, filled))
        score = alignment.score + self._vocabulary.sentence_score(words)
        hypothesis = Hypothesis(tuple(timed), score, skipped=skipped)
        return self._negations.restored(hypothesis, alignment, filled) if skipped else hypothesis

    def _dictate(self, scores: FrameScores, start: int, end: int) -> tuple[TimedWord, ...]:
        return tuple(
            replace(word, start=start + word.start, end=start + word.end, wildcard=True)
            for word in self._dictation.decode(scores.part(slice(start, end))).words
        )

    def _islands(self, whole: Hypothesis) -> Hypotheses:
        """The fewest constituents that cover the words. Each has the score of all."""
        islands = []
        for island in diagnose(self._grammar, [word.word for word in whole.words]).islands:
            piece = Hypothesis(whole.words[island.start : island.end], whole.score)
            found = island.category and parse(self._grammar, island.words, category=island.category)
            islands.append(_parsed(piece, found) if found else piece)
        return tuple(islands)

    @cached_property
    def _negations(self) -> Negations:
        return Negations(self._vocabulary.lexicon, self._grammar.language, self._topology)

    @cached_property
    def _dictation(self) -> "DictationDecoder":
        from hybrid.search.two_pass._dictation import DictationDecoder

        return DictationDecoder(self._topology, self._grammar.language)


def _parsed(hypothesis: Hypothesis, found: Parse) -> Hypothesis:
    words = tuple(
        word if word.wildcard and word.display else replace(word, display=display)
        for word, display in zip(hypothesis.words, found.words, strict=True)
    )
    return replace(hypothesis, words=words, tree=found.tree, meaning=found.meaning)

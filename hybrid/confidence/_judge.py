"""Whether to trust a decoding: its status, the probability that it is right, and the reason.

    confidence = σ(bias + weights · measures) × σ(rival margin)

The second factor leaves two meanings that tie at one half, however well they fit.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from hybrid.acoustic._scores import FrameScores
from hybrid.confidence._acoustic_fit import FitMeter
from hybrid.confidence._calibration import Calibration, load_calibration, logistic, probability
from hybrid.confidence._evidence import Evidence, Measures, evidence_of
from hybrid.confidence._near_rhymes import RHYME_CEILING, plain_rhyme
from hybrid.confidence._other_readings import clear_rival, other_readings, realigned
from hybrid.confidence._reasons import heard_instead, only_parts, poor_fit
from hybrid.confidence._restarts import Decode, after_restart
from hybrid.confidence._rival_priors import Rival
from hybrid.confidence._rivals import RivalFinder
from hybrid.confidence._sentence_checks import SentenceChecks
from hybrid.language.grammar._grammar import Grammar
from hybrid.search._decoding import NO_SPEECH, Decoding, Hypothesis, RunnerUp, TimedWord, Verdict
from hybrid.search._hypothesis_builder import islands_of
from hybrid.search._tuning import tuning_for

DEFAULT_THRESHOLD = 0.4

# Where no states fit much better than the aligned ones, no other word can, and none is looked for.
_LEAST_DOUBT = 2.0
_TRUSTED_WORD = 0.5
_MOST_CORRECTIONS = 3
# The share of the speech that trusted words must cover for a partial result.
_TRUSTED_SHARE = 1 / 3
# With lower odds, what is added to a single word may be part of it, as in "Nacht" for "acht".
_WORD_OF_ITS_OWN = 10.0


class Judge:
    """Judges the decodings of one grammar and model. It wants to see so many `runners_up`."""

    runners_up = 2

    def __init__(
        self,
        grammar: Grammar,
        calibration: Calibration | None = None,
        *,
        threshold: float | None = None,
    ) -> None:
        self.threshold = DEFAULT_THRESHOLD if threshold is None else threshold
        self._grammar, self._checks = grammar, SentenceChecks(grammar)
        self._tuning = tuning_for(grammar)
        weights = calibration or load_calibration()
        self._weights = weights.sentences if grammar.ngram else weights.commands
        self._word_weights = weights.sentence_words if grammar.ngram else weights.command_words
        self._finder: RivalFinder | None = None

    def judge(
        self, scores: FrameScores, decoding: Decoding, decode: Decode | None = None
    ) -> Verdict:
        """With `decode` it can have a part of the speech searched again."""
        meter = FitMeter(scores)
        if not meter.hears_speech:
            return Verdict("rejected", 0.0, Decoding(stats=decoding.stats), NO_SPEECH)
        decoding, evidence = self.examine(meter, decoding, decode)
        if evidence is None:
            return self._without_a_sentence(meter, decoding)
        best = self._with_confidences(decoding.hypotheses[0], evidence)
        whole = Decoding((best, *decoding.hypotheses[1:]), stats=decoding.stats)
        confidence = min(self.confidence(evidence.measures), self.ceiling(best, evidence))
        if confidence >= self.threshold:
            return Verdict("understood", confidence, whole)
        return self._refusal(meter, decoding, evidence, Verdict("rejected", confidence, whole))

    def warm_up(self, scores: FrameScores) -> None:
        """Load now what the first doubtful utterance would wait for."""
        self._finder_for(scores).warm_up()

    def confidence(self, measures: Measures) -> float:
        """That a hypothesis with these measures has the meaning that was said."""
        return probability(self._weights, measures) * logistic(measures.rival_margin)

    def ceiling(self, hypothesis: Hypothesis, evidence: Evidence) -> float:
        """The most confidence that a hypothesis can get, whatever its measures."""
        return RHYME_CEILING if self._rhyme(hypothesis, evidence) else 1.0

    def examine(
        self, meter: FitMeter, decoding: Decoding, decode: Decode | None = None
    ) -> tuple[Decoding, Evidence | None]:
        """The decoding to go by, and the evidence for its best hypothesis if it has one.

        The search knows no harmless speech, so it may take a hesitation or a repeated start for
        optional words. Where rivals are clearly heard, such other readings are tried too.
        """
        evidence = self._evidence(meter, decoding)
        clear = clear_rival(evidence.rivals) if evidence else None
        if self._grammar.ngram or not meter.hears_speech or (evidence and not clear):
            return decoding, evidence
        first, tried = _odds(evidence), [(decoding, evidence)]
        if decode and (again := after_restart(meter, decode)):
            tried.append((again, self._evidence(meter, again)))
        if decoding.best and clear:
            for other in other_readings(self._grammar, meter.scores, decoding.best, clear):
                found = self._weigh(meter, other, self._tuning.rivals)
                margin = min(found.measures.rival_margin, first - _odds(found))
                found = replace(found, measures=found.measures._replace(rival_margin=margin))
                others = (each for each in decoding.hypotheses[1:] if each.text != other.text)
                tried.append((Decoding((other, *others), stats=decoding.stats), found))
        return min(tried, key=lambda each: _odds(each[1]))

    def _evidence(self, meter: FitMeter, decoding: Decoding) -> Evidence | None:
        if not (decoding.best and decoding.best.words and meter.hears_speech):
            return None
        # A sentence that the search did not find lies at least as far behind as it looked.
        runner_up, depth = self._runner_up(decoding), self._tuning.rivals
        margin = min(max(runner_up.behind, 0.0), depth) if runner_up else depth
        return self._weigh(meter, decoding.best, margin)

    def _weigh(self, meter: FitMeter, hypothesis: Hypothesis, margin: float = 0.0) -> Evidence:
        scores, fit = meter.scores, meter.fit(hypothesis.words, hypothesis.skipped)
        # Words of a wildcard or an open grammar may have likelier ones that sound just the same.
        is_free = self._grammar.ngram or any(word.wildcard for word in hypothesis.words)
        in_doubt = bool(is_free or hypothesis.skipped or fit.doubt > _LEAST_DOUBT)
        hearing = self._finder_for(scores).hear(scores, hypothesis, in_doubt=in_doubt)
        return evidence_of(meter, hypothesis, fit, hearing, margin)

    def _rhyme(self, hypothesis: Hypothesis, evidence: Evidence) -> Rival | None:
        return None if self._grammar.ngram else plain_rhyme(hypothesis.words, evidence.rivals)

    def _finder_for(self, scores: FrameScores) -> RivalFinder:
        if self._finder is None:
            self._finder = RivalFinder(
                self._grammar, self._checks, scores.topology, scores.frame_seconds
            )
        return self._finder

    def _runner_up(self, decoding: Decoding) -> RunnerUp | None:
        """The grammar's next sentence with another meaning; with no meanings, simply the next."""
        best, *others = decoding.hypotheses
        meaning = None if self._grammar.ngram else best.meaning
        for other in others:
            if meaning is None or other.meaning != meaning:
                return RunnerUp(tuple(other.text.split()), best.score - other.score)
        for sentence in decoding.runners_up:
            found = meaning is not None and self._checks.parse(sentence.words, False)
            if not found or found.meaning != meaning:
                return sentence
        return None

    def _with_confidences(self, hypothesis: Hypothesis, evidence: Evidence) -> Hypothesis:
        words = tuple(
            replace(word, confidence=probability(self._word_weights, measures))
            for word, measures in zip(hypothesis.words, evidence.words, strict=True)
        )
        return replace(hypothesis, words=words, skipped=evidence.skipped)

    def _without_a_sentence(self, meter: FitMeter, decoding: Decoding) -> Verdict:
        islands = self._judged(meter, decoding.islands)
        pieces = Decoding(islands=islands, stats=decoding.stats)
        if _are_trusted(islands, meter):
            return Verdict("partial", 0.0, pieces, only_parts(self._grammar, pieces))
        return Verdict(
            "rejected", 0.0, pieces, f"nothing in the grammar sounds like {meter.heard()}"
        )

    def _refusal(
        self, meter: FitMeter, decoding: Decoding, evidence: Evidence, rejected: Verdict
    ) -> Verdict:
        """`rejected` with its reason, unless enough was heard for a partial result."""
        best = rejected.decoding.hypotheses[0]
        clear = clear_rival(evidence.rivals)
        runner_up, depth = self._runner_up(decoding), self._tuning.rivals
        alone = self.confidence(evidence.measures._replace(rival_margin=depth))
        if other := clear or self._rhyme(best, evidence):
            reason = heard_instead(best, other)
        elif runner_up and alone >= self.threshold:
            reason = 'could not tell "{}" from "{}"'.format(best.text, " ".join(runner_up.words))
        else:
            reason = poor_fit(meter, best, evidence)
        if not (islands := self._pieces(meter, decoding, best, clear)):
            return replace(rejected, reason=reason)
        pieces = Decoding(islands=islands, stats=decoding.stats)
        return Verdict("partial", rejected.confidence, pieces, reason, rejected.decoding.hypotheses)

    def _pieces(
        self, meter: FitMeter, decoding: Decoding, best: Hypothesis, clear: Rival | None
    ) -> tuple[Hypothesis, ...]:
        """The islands of a partial result, if any: with the rivals' words, or of the grammar's."""
        # The text of an open grammar is its best sentence, however doubtful one word may be.
        if clear and not self._grammar.ngram and _was_said(best.words, clear, meter):
            return islands_of(self._grammar, self._as_heard(meter, best, clear))
        islands = self._judged(meter, decoding.find_islands())
        return islands if _are_trusted(islands, meter) else ()

    def _as_heard(self, meter: FitMeter, heard: Hypothesis, rival: Rival | None) -> Hypothesis:
        """The words with those of the rival, and then of the rivals that are still clear."""
        for _ in range(_MOST_CORRECTIONS):
            if not (
                rival and (other := realigned(self._grammar, meter.scores, heard, rival.words))
            ):
                break
            evidence = self._weigh(meter, other)
            heard, rival = self._with_confidences(other, evidence), clear_rival(evidence.rivals)
        return heard

    def _judged(self, meter: FitMeter, islands: Sequence[Hypothesis]) -> tuple[Hypothesis, ...]:
        """The islands with their words' confidences. The first has what all of them skip."""
        words = tuple(word for island in islands for word in island.words)
        if not words:
            return ()
        joined = Hypothesis(words, 0.0, skipped=islands[0].skipped)
        joined = self._with_confidences(joined, self._weigh(meter, joined))
        judged = iter(joined.words)
        first, *others = (replace(i, words=tuple(next(judged) for _ in i.words)) for i in islands)
        return replace(first, skipped=joined.skipped), *others


def _odds(evidence: Evidence | None) -> float:
    """How much better than a hypothesis any words explain the speech."""
    if evidence is None:
        return math.inf
    return max((rival.odds for rival in evidence.rivals), default=-math.inf)


def _is_trusted(word: TimedWord) -> bool:
    return (word.confidence or 0.0) >= _TRUSTED_WORD


def _was_said(words: Sequence[TimedWord], rival: Rival, meter: FitMeter) -> bool:
    """Whether enough of a sentence is trusted, although a rival was heard too."""
    trusted = [word for word in words if _is_trusted(word)]
    if len(trusted) == len(words) and (len(words) > 1 or rival.added > _WORD_OF_ITS_OWN):
        return True
    frames = sum(word.end - word.start for word in trusted)
    return len(trusted) > 1 and frames > _TRUSTED_SHARE * meter.speech_frames


def _are_trusted(islands: Sequence[Hypothesis], meter: FitMeter) -> bool:
    """Some words fit any speech, so only phrases and words with a meaning count.

    So does a whole command with words that its wildcard may not take, if each word is trusted.
    """
    words = [word for island in islands for word in island.words]
    if {word.wildcard for word in words} == {True, False} and all(map(_is_trusted, words)):
        return True
    telling = (i for i in islands if i.tree and (len(i.words) > 1 or i.meaning is not None))
    frames = sum(w.end - w.start for island in telling for w in island.words if _is_trusted(w))
    return frames > _TRUSTED_SHARE * meter.speech_frames

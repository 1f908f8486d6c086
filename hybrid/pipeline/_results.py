"""Makes a `Result`: of a judged decoding, in seconds instead of frames, or of typed text."""

from dataclasses import dataclass, replace

from hybrid._result import Phrase, Result, Word
from hybrid.acoustic._scores import Frame, FrameScores, Seconds
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._meanings import Refusal
from hybrid.parsing._parser import parse, parse_text
from hybrid.search._decoding import Hypothesis, Stretch, TimedWord, Verdict


def make_result(
    verdict: Verdict, scores: FrameScores, *, nbest: int = 1, offset: Seconds = 0.0
) -> Result:
    """`offset` is the time of the first frame in a longer recording."""
    decoding, best = verdict.decoding, verdict.decoding.best
    clock = _Clock(scores, offset)
    alternatives = (decoding.hypotheses or verdict.refused)[:nbest]
    words = tuple(map(clock.word, decoding.words))
    result = Result(
        status=verdict.status,
        text=" ".join(word.word for word in words),
        meaning=best.meaning if best and verdict.status == "understood" else None,
        confidence=round(float(verdict.confidence), 4),
        reason=verdict.reason,
        start=clock.time(0),
        end=clock.time(len(scores)),
        words=words,
        tree=best.tree.to_json() if best and best.tree else None,
        alternatives=tuple(replace(clock.phrase(h), tree=None) for h in alternatives),
        islands=tuple(clock.phrase(island) for island in decoding.islands if island.tree),
        skipped=tuple(map(clock.stretch, decoding.skipped)),
        stats=dict(decoding.stats),
    )
    return _unless_refused(result)


def typed_result(grammar: Grammar, text: str) -> Result:
    if best := parse_text(grammar, text):
        result = Result(
            status="understood",
            text=best.text,
            meaning=best.meaning,
            confidence=1.0,
            words=tuple(map(Word, best.words)),
            tree=best.tree.to_json(),
            alternatives=(Phrase(best.text, meaning=best.meaning, score=best.weight),),
        )
        return _unless_refused(result)
    from hybrid.parsing.explaining._diagnosis import diagnose_text

    diagnosis = diagnose_text(grammar, text)
    parsed = (parse(grammar, i.words, category=i.category) for i in diagnosis.islands if i.category)
    islands = tuple(Phrase(p.text, meaning=p.meaning, tree=p.tree.to_json()) for p in parsed if p)
    return Result(
        status="partial" if islands else "rejected",
        text=diagnosis.text,
        reason=diagnosis.reason,
        words=tuple(map(Word, diagnosis.text.split())),
        islands=islands,
    )


def _unless_refused(result: Result) -> Result:
    """A grammar may know a sentence only to refuse it, and then gives the reason itself."""
    if not isinstance(result.meaning, Refusal):
        return result
    refused = replace(result, status="rejected", meaning=None, reason=result.meaning)
    return replace(refused, confidence=0.0, alternatives=())


@dataclass(frozen=True)
class _Clock:
    scores: FrameScores
    offset: Seconds

    def time(self, frame: Frame) -> Seconds:
        return round(self.offset + self.scores.seconds(int(frame)), 3)

    def word(self, word: TimedWord) -> Word:
        confidence = None if word.confidence is None else round(float(word.confidence), 4)
        spelling = word.display or word.word
        return Word(spelling, self.time(word.start), self.time(word.end), confidence)

    def phrase(self, hypothesis: Hypothesis) -> Phrase:
        words = hypothesis.words
        return Phrase(
            text=hypothesis.text,
            start=self.time(words[0].start) if words else None,
            end=self.time(words[-1].end) if words else None,
            meaning=hypothesis.meaning,
            tree=hypothesis.tree.to_json() if hypothesis.tree else None,
            score=round(float(hypothesis.score), 3),
        )

    def stretch(self, stretch: Stretch) -> Phrase:
        return Phrase(stretch.heard, self.time(stretch.start), self.time(stretch.end))

"""What every decoder takes and gives. Positions are frames; `Result` turns them into seconds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from hybrid._result import Status
from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores

Stats = Mapping[str, int | float | str | bool]
Trace = Callable[[dict[str, Any]], None]

NO_SPEECH = "no speech was heard"


@dataclass(frozen=True, slots=True)
class TimedWord:
    """A lower-case word in the frames `start` to `end`, `end` excluded. Never silence."""

    word: str
    start: Frame
    end: Frame
    confidence: float | None = None
    # The spelling of the reading that the parse chose, where it is not `word`.
    display: str | None = None
    # The variant that the search matched, where the decoder knows it.
    pronunciation: Pronunciation | None = None
    # Taken by a wildcard rather than named by a rule.
    wildcard: bool = False
    # The model's state in each of its frames, so that no later step has to align it again.
    states: tuple[int, ...] = field(default=(), repr=False)


@dataclass(frozen=True, slots=True)
class Stretch:
    """Speech that a hypothesis passes over, with the words heard there if any are known."""

    start: Frame
    end: Frame
    heard: str = ""


@dataclass(frozen=True, slots=True)
class Hypothesis:
    """A word sequence, with its parse if a grammar gave one.

    `score` is the natural-log total that the search maximised.
    """

    words: tuple[TimedWord, ...]
    score: float
    tree: Any = None
    meaning: Any = None
    skipped: tuple[Stretch, ...] = ()

    @property
    def text(self) -> str:
        return " ".join(word.display or word.word for word in self.words)


class RunnerUp(NamedTuple):
    """A sentence that the search found so many nats `behind` the best. It has no times or parse."""

    words: tuple[str, ...]
    behind: float


@dataclass(frozen=True, slots=True)
class Decoding:
    """The outcome of one search.

    `hypotheses` cover the utterance, best first; with a grammar each is a whole parse. Where there
    is none, `islands` is the best sequence of parsed pieces, in the order of time. Beside a
    hypothesis, `find_islands` may search for pieces that fit better, should it not be trusted.
    """

    hypotheses: tuple[Hypothesis, ...] = ()
    islands: tuple[Hypothesis, ...] = ()
    stats: Stats = field(default_factory=dict)
    runners_up: tuple[RunnerUp, ...] = ()
    find_islands: Callable[[], tuple[Hypothesis, ...]] = field(default=tuple, compare=False)

    @property
    def best(self) -> Hypothesis | None:
        return self.hypotheses[0] if self.hypotheses else None

    @property
    def words(self) -> tuple[TimedWord, ...]:
        """The best transcription, from a whole hypothesis or else from the islands."""
        pieces = self.hypotheses[:1] or self.islands
        return tuple(word for piece in pieces for word in piece.words)

    @property
    def skipped(self) -> tuple[Stretch, ...]:
        """The speech that `words` pass over."""
        pieces = self.hypotheses[:1] or self.islands
        return tuple(stretch for piece in pieces for stretch in piece.skipped)


@dataclass(frozen=True, slots=True)
class Verdict:
    """How far a decoding is trusted. Its own `decoding` has the word confidences filled in.

    Where that has only islands, `refused` keeps the whole parses that they were preferred to.
    """

    status: Status
    confidence: float
    decoding: Decoding
    reason: str | None = None
    refused: tuple[Hypothesis, ...] = ()


class Decoder(Protocol):
    """Built once for a grammar and a topology; keeps nothing between utterances."""

    def decode(self, scores: FrameScores, *, nbest: int = 1, runners_up: int = 0) -> Decoding:
        """At most `nbest` hypotheses with different words. Any number of frames, 0 too.

        So many `runners_up` are looked for beyond them, and may come as hypotheses too.
        """
        ...

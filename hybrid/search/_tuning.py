"""The weights and the pruning of every decoder. Scores and costs are natural logs."""

import math
import sys
from dataclasses import dataclass

from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._scores import Seconds
from hybrid.language.grammar._grammar import Grammar
from hybrid.search.beam._first_pass import NO_PRUNING, Beam

# Longer than any utterance, and unlike infinity it can be counted in frames.
_A_YEAR: Seconds = 365 * 86_400


@dataclass(frozen=True)
class Pass:
    """One word graph of the island decoder: its beam, and the most arcs that end at one frame."""

    graph: float
    crowd: int
    # Whether the graph takes only words that the grammar predicts from those after them.
    predicts: bool = False
    # The share of the remaining budget that it may use.
    share: float = 1.0
    # The beam of its first pass, where that is not the usual one.
    beam: Beam | None = None
    # How far a sentence may fall below the graph's beam by the weights of its rules alone.
    allowance: float = 0.0


@dataclass(frozen=True)
class Envelope:
    """How far the stack decoder strays from the first pass."""

    # Once so many hypotheses of one length have been expanded, no shorter one is.
    width: int = 100
    # A word is predicted if it lowers the estimate of its hypothesis by less than this.
    beam: float = 30.0
    # The estimates are not admissible, so the search goes on this far below its last answer.
    margin: float = 4.0
    # How far a word's boundaries may move from those in the trellis.
    slack: Seconds = 0.1
    # The most words that the grammar is asked about, for each second of speech.
    tries_per_second: float = 1000


@dataclass(frozen=True)
class CellBeam:
    """The GLR decoder keeps `cells`, none `width` below the best; `band` prunes their ends."""

    cells: float = 250
    width: float = 60.0
    band: float = 25.0


@dataclass(frozen=True)
class SpottingBeam:
    """What the strategy `spotting` keeps of its stems and words, and of their junctions."""

    # How far a stem, with its unigram, may fall below a free loop of phones.
    depth: float = 20.0
    # How far the best sentence with a junction may fall below the best of all.
    graph: float = 14.0
    # The most stems, words and junctions in each `cell` of time.
    words: int = 20
    junctions: int = 30
    cell: Seconds = 0.1
    # How far a word's boundaries may move from those of its match.
    slack: Seconds = 0.16


@dataclass(frozen=True)
class StemBeam:
    """How the spotter looks for the words that an open vocabulary's first pass lacks."""

    # It looks where a few words of the best path lose more than this to a free loop of phones.
    # Words that are sure and likely gain on the loop, which pays for each phone.
    doubt: float = -4.0
    # Each frame keeps what is within `width` of its best, up to so many states.
    width: float = 17.0
    states: int = 1000
    # For each `cell` of time and each number of parts, a request gives so many stems and forms,
    # down to `depth` below the first pass's best path.
    cell: Seconds = 0.2
    stems: int = 6
    forms: int = 3
    depth: float = 4.0
    # The first pass's words are kept if they lie on a path so close to its best.
    heard: float = 18.0


@dataclass(frozen=True)
class Tuning:
    # Of the first pass, whichever search follows it.
    beam: Beam
    envelope: Envelope = Envelope()
    cells: CellBeam = CellBeam()
    spotting: SpottingBeam = SpottingBeam()
    stems: StemBeam = StemBeam()
    # Each is tried only if the one before was too narrow to prove its result.
    passes: tuple[Pass, ...] = ()
    # Words that are no sentence must score this much better than one to win over it.
    margin: float = math.inf
    # The first few alternatives are looked for down to so far below the best sentence.
    rivals: float = math.inf
    # Whether the first pass keeps to the grammar's category pairs.
    pairs: bool = False
    # With `pairs`, words that are no sentence come from a free loop, which pays this for each.
    loop_cost: float = 3.0
    ngram_weight: float = 1.0
    word_penalty: float = 0.0
    # Multiplies the weights of rules and readings.
    rule_weight: float = 1.0
    # For each second that is passed over or taken by a wildcard, below a free loop of phones.
    skip_cost: float = math.inf
    wildcard_cost: float = 14.0
    # Takes the place of `skip_cost` once a pass has failed, which speech beside a command causes.
    later_skip_cost: float = math.inf
    # Multiplies the strategy's budget.
    effort: float = 1.0
    durations: DurationForm = "hazard"
    # For the paper's loop: the adjacency tolerance τ.
    tolerance: Seconds = 0.08


# A grammar with an n-gram is open: it is one of a language, and people also say sentences that it
# lacks. It is large too, so each hypothesis of the stack decoder is costly to parse.
OPEN = Tuning(
    Beam(24.0, 2000, 30),
    Envelope(width=30),
    passes=(Pass(7.0, 30, allowance=2.0), Pass(16.0, 30)),
    margin=8.0,
    rivals=3.0,
    ngram_weight=1.05,
    word_penalty=-0.5,
    rule_weight=0.5,
)
# With no n-gram to tell paths apart early, a poor one may have to be kept for long.
CLOSED = Tuning(
    Beam(45.0, 2000, 80),
    passes=(
        Pass(7.0, 12, share=0.12),
        Pass(18.0, 8, predicts=True),
        Pass(40.0, 8, predicts=True, beam=Beam(120.0, 8000, 160)),
    ),
    spotting=SpottingBeam(depth=40.0, graph=40.0),
    rivals=7.0,
    pairs=True,
    word_penalty=-1.5,
    skip_cost=60.0,
    later_skip_cost=28.0,
)
DICTATION = Tuning(Beam(22.0, 3000, 40), Envelope(margin=8.0), ngram_weight=1.15, word_penalty=-1.0)
# What the pruned searches are checked against.
EXHAUSTIVE = Tuning(
    NO_PRUNING,
    Envelope(sys.maxsize, math.inf, math.inf, slack=_A_YEAR, tries_per_second=math.inf),
    CellBeam(math.inf, math.inf, math.inf),
    passes=(Pass(math.inf, sys.maxsize),),
    pairs=True,
    loop_cost=math.inf,
    effort=math.inf,
)
# The typewriter drops phone sequences that fall so far below the best.
PHONE_BEAM = 18.0


def tuning_for(grammar: Grammar) -> Tuning:
    return OPEN if grammar.ngram else CLOSED

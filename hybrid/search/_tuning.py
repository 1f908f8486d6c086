"""The settings of the grammar decoders. Scores and costs are natural logs."""

import math
import sys
from dataclasses import dataclass
from typing import Literal

from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._scores import Seconds
from hybrid.language.grammar._grammar import Grammar
from hybrid.search.beam._first_pass import NO_PRUNING, Beam

Normalisation = Literal["double", "frames", "none"]


@dataclass(frozen=True)
class Pass:
    """The first pass's beam, the word graph's, and the most arcs that end at one frame."""

    first: Beam
    graph: float
    crowd: int
    # Whether the graph takes only words that the grammar predicts from those after them.
    predicts: bool = False
    # The share of the remaining budget that it may use.
    share: float = 1.0


@dataclass(frozen=True)
class Tuning:
    # Each is tried only if the one before was too narrow to prove its result.
    passes: tuple[Pass, ...]
    # Words that are no sentence must score this much better than one to win over it.
    margin: float
    # The first few alternatives are looked for down to so far below the best sentence.
    rivals: float
    # Whether the first pass keeps to the grammar's category pairs.
    pairs: bool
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
    # For strategies that spot: the adjacency tolerance τ, and how confidences are normalised.
    tolerance: Seconds = 0.08
    normalisation: Normalisation = "double"


# A grammar with an n-gram is open: it is one of a language, and speakers do leave it.
_OPEN_BEAM = Beam(26.0, 3000, 50)
OPEN = Tuning(
    (Pass(_OPEN_BEAM, 9.0, 30), Pass(_OPEN_BEAM, 16.0, 30)),
    margin=8.0,
    rivals=3.0,
    pairs=False,
    ngram_weight=0.9,
    word_penalty=-1.5,
    rule_weight=0.25,
)
_CLOSED_BEAM = Beam(45.0, 2000, 80)
CLOSED = Tuning(
    (
        Pass(_CLOSED_BEAM, 7.0, 12, share=0.12),
        Pass(_CLOSED_BEAM, 18.0, 8, predicts=True),
        Pass(Beam(120.0, 8000, 160), 40.0, 8, predicts=True),
    ),
    margin=math.inf,
    rivals=7.0,
    pairs=True,
    word_penalty=-1.5,
    skip_cost=60.0,
    later_skip_cost=28.0,
)
EXHAUSTIVE = Tuning(
    (Pass(NO_PRUNING, math.inf, sys.maxsize),),
    margin=math.inf,
    rivals=math.inf,
    pairs=True,
    loop_cost=math.inf,
    effort=math.inf,
)


def tuning_for(grammar: Grammar) -> Tuning:
    return OPEN if grammar.ngram else CLOSED

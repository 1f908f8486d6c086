"""Lee's two-pass search: a beam search forwards, then a stack decoder backwards."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hybrid.acoustic._scores import FrameScores
from hybrid.search._decoding import Stats
from hybrid.search.beam._first_pass import NO_PRUNING, Beam, Trellis, first_pass
from hybrid.search.beam._network import WordNetwork
from hybrid.search.two_pass._second_pass import (
    NO_ENVELOPE,
    Envelope,
    Sentence,
    StackDecoder,
    Syntax,
)


@dataclass(frozen=True)
class Pruning:
    beam: Beam = field(default_factory=Beam)
    envelope: Envelope = field(default_factory=Envelope)


# An n-gram tells paths apart early, where a grammar alone may need to keep a poor one for long.
# A grammar with an n-gram is a large one, so each of its hypotheses is costly to parse.
NGRAM_ALONE = Pruning(Beam(22.0, 3000, 40), Envelope(width=100, margin=8.0))
GRAMMAR_AND_NGRAM = Pruning(Beam(22.0, 3000, 40))
GRAMMAR_ALONE = Pruning(Beam(45.0, 2000, 80), Envelope(width=100))
UNPRUNED = Pruning(NO_PRUNING, NO_ENVELOPE)


class Found(NamedTuple):
    sentences: list[Sentence]
    trellis: Trellis
    stats: Stats


def two_passes(
    network: WordNetwork,
    syntax: Syntax,
    scores: FrameScores,
    pruning: Pruning,
    nbest: int,
    reach: float = math.inf,
) -> Found:
    """The best sentences that `syntax` allows, down to `reach` below the first pass's best."""
    trellis = first_pass(network, scores, pruning.beam)
    states = trellis.work
    if trellis.score == -math.inf and pruning.beam != NO_PRUNING:
        # The beam held no path that may end here, as when the speech is cut off in a word.
        trellis = first_pass(network, scores, replace(pruning.beam, width=4 * pruning.beam.width))
        states += trellis.work
    stack = StackDecoder(trellis, scores, pruning.envelope, nbest)
    sentences = stack.search(syntax, trellis.score - reach) if len(scores) else []
    stats = {
        "state_updates": states,
        "word_ends": len(trellis.items) - 1,
        "edges": stack.expanded,
        "finished": stack.finished,
    }
    return Found(sentences, trellis, stats)

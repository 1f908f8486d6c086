"""Lee's two-pass search: a beam search forwards, then a stack decoder backwards."""

import math
from dataclasses import replace
from typing import NamedTuple

from hybrid.acoustic._scores import FrameScores
from hybrid.search._decoding import Stats
from hybrid.search._tuning import Tuning
from hybrid.search.beam._first_pass import NO_PRUNING, Trellis, first_pass
from hybrid.search.beam._network import WordNetwork
from hybrid.search.requests._open_vocabulary import OpenVocabulary
from hybrid.search.requests._stem_requests import StemRequests
from hybrid.search.two_pass._second_pass import Sentence, StackDecoder, Syntax


class Found(NamedTuple):
    sentences: list[Sentence]
    trellis: Trellis
    stats: Stats


def two_passes(
    network: WordNetwork,
    syntax: Syntax,
    scores: FrameScores,
    tuning: Tuning,
    nbest: int,
    reach: float = math.inf,
    vocabulary: OpenVocabulary | None = None,
) -> Found:
    """The best sentences that `syntax` allows, down to `reach` below the first pass's best.

    With an open `vocabulary`, the spotter adds words that `network` lacks. Sentences are then
    numbered as in the network of the trellis that comes back.
    """
    trellis = first_pass(network, scores, tuning.beam)
    states = trellis.work
    if trellis.score == -math.inf and tuning.beam != NO_PRUNING:
        # The beam held no path that may end here, as when the speech is cut off in a word.
        trellis = first_pass(network, scores, replace(tuning.beam, width=4 * tuning.beam.width))
        states += trellis.work
    requests = {}
    if vocabulary and trellis.score > -math.inf:
        stems = StemRequests(vocabulary, trellis, scores)
        requests = {"requests": stems.ask_where_doubtful(), "spotter_calls": stems.calls}
        if stems.found and (again := stems.search_again()).score > -math.inf:
            trellis, states = again, states + again.work
    stack = StackDecoder(trellis, scores, tuning.envelope, nbest)
    sentences = stack.search(syntax, trellis.score - reach) if len(scores) else []
    stats = {
        "state_updates": states,
        "word_ends": len(trellis.items) - 1,
        "edges": stack.expanded,
        "finished": stack.finished,
    }
    return Found(sentences, trellis, stats | requests)

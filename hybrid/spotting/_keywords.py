"""Keyword search in a recording of any length."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, pairwise, product
from typing import NamedTuple

from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import FrameScores, Seconds
from hybrid.spotting._long_scores import joined
from hybrid.spotting._spotter import Keywords, Match, Spotter, phrase
from hybrid.spotting._transcripts import pronounce_each, ways_of_parts

_MOST_VARIANTS = 16
# Blocks keep time and memory linear in the length. No keyword may be longer than the overlap.
_BLOCK_SECONDS = 60.0
_OVERLAP_SECONDS = 10.0


class Hit(NamedTuple):
    """`confidence` runs from 0 to 1."""

    keyword: str
    start: Seconds
    end: Seconds
    confidence: float


def keyword_pronunciations(keyword: str, language: str) -> list[Pronunciation]:
    """The ways to say a word or a phrase."""
    variants = []
    for parts in islice(product(*ways_of_parts(keyword, language)), _MOST_VARIANTS):
        choices = product(*pronounce_each(list(chain.from_iterable(parts)), language))
        variants += [phrase(words) for words in islice(choices, _MOST_VARIANTS)]
    return variants


def _posterior(match: Match) -> float:
    return math.exp(match.confidence)


def keywords_in_pieces(
    pieces: Iterable[FrameScores],
    keywords: Mapping[str, Sequence[Pronunciation]],
    threshold: float,
    weigh: Callable[[Match], float] = _posterior,
) -> Iterator[Hit]:
    """`find_keywords` over scores that come piece by piece. Each is searched with its borders."""
    before: list[FrameScores] = []
    first = 0
    for piece, following in pairwise(chain(pieces, [None])):
        assert piece is not None
        overlap = piece.frames(_OVERLAP_SECONDS)
        after = [following.part(slice(overlap))] if following else []
        offset = piece.seconds(first - sum(map(len, before)))
        for hit in find_keywords(joined([*before, piece, *after]), keywords, threshold, weigh):
            start, end = round(offset + hit.start, 3), round(offset + hit.end, 3)
            if piece.seconds(first) <= start < piece.seconds(first + len(piece)):
                yield hit._replace(start=start, end=end)
        before, first = [piece.part(slice(-overlap, None))], first + len(piece)


def find_keywords(
    scores: FrameScores,
    keywords: Mapping[str, Sequence[Pronunciation]],
    threshold: float,
    weigh: Callable[[Match], float] = _posterior,
) -> list[Hit]:
    """The occurrences with a confidence of `threshold` or more, in the order of time.

    `weigh` gives a match its confidence: by default, the double-normalised posterior.
    """
    models = {name: Keywords(scores.topology, [variants]) for name, variants in keywords.items()}
    step, overlap = scores.frames(_BLOCK_SECONDS), scores.frames(_OVERLAP_SECONDS)
    hits = []
    for first in range(0, len(scores), step):
        offset = max(first - overlap, 0)
        spotter = Spotter(scores.part(slice(offset, first + step + overlap)))
        for name, model in models.items():
            for match in spotter.occurrences(model):
                start, end = offset + match.start, offset + match.end
                confidence = round(weigh(match), 4)
                if confidence >= threshold and first <= start < first + step:
                    hits.append(Hit(name, scores.seconds(start), scores.seconds(end), confidence))
    return sorted(hits, key=lambda hit: hit.start)

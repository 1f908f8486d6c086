"""The probability that a keyword was said where the spotter found it."""

import math
from typing import NamedTuple

from hybrid.confidence._calibration import Weights, probability
from hybrid.spotting._spotter import Match


class KeywordMeasures(NamedTuple):
    # The double-normalised log posterior.
    word_score: float
    # The log of the number of phones. Few phones fit by chance, and lie inside other words.
    length: float
    # The log likelihood ratio to the garbage model, for each phone.
    garbage_margin: float

    @classmethod
    def of(cls, match: Match) -> "KeywordMeasures":
        phones = len(match.pronunciation)
        return cls(match.confidence, math.log(phones), match.score / phones)


def keyword_confidence(weights: Weights, match: Match) -> float:
    return probability(weights, KeywordMeasures.of(match))

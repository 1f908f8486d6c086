"""Rescoring an N-best list with temporal word models (Fissore, Laface and Ravera, section 4)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import HybridError
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._temporal import TemporalModels
from hybrid.audio._features import Features, mfcc
from hybrid.audio._reading import Samples
from hybrid.search._decoding import Decoding, Hypothesis

MOST_CANDIDATES = 10


class Rescorer:
    """`nbest` is how many hypotheses it wants to see."""

    nbest = MOST_CANDIDATES

    def __init__(self, model: AcousticModel) -> None:
        temporal = TemporalModels.from_extras(model.extras)
        if temporal is None:
            raise HybridError(
                "rescoring needs a model with temporal word models: "
                "train one from a recipe with a [temporal] table"
            )
        self._temporal = temporal
        self._subsampling = model.scorer.subsampling

    def rescore(self, samples: Samples, decoding: Decoding) -> Decoding:
        """The decoding with new scores for its first candidates, and in their new order."""
        candidates = decoding.hypotheses[:MOST_CANDIDATES]
        changes = score_changes(self._temporal, mfcc(samples), candidates, self._subsampling)
        rescored = [
            replace(candidate, score=candidate.score + (1 - self._temporal.alpha) * change)
            for candidate, change in zip(candidates, changes.tolist(), strict=True)
        ]
        hypotheses = (*rescored, *decoding.hypotheses[MOST_CANDIDATES:])
        ranked = tuple(sorted(hypotheses, key=lambda h: -h.score))
        return replace(decoding, hypotheses=ranked, runners_up=())


def score_changes(
    temporal: TemporalModels, cepstra: Features, candidates: Sequence[Hypothesis], subsampling: int
) -> NDArray[np.float64]:
    """What each candidate's score gains at α = 0. At other α it gains 1 - α times as much.

    The paper normalises both scores to mean 0 and deviation 1. Giving the temporal scores the mean
    and deviation of the recogniser's ranks the same, and lets a word with no model keep its score.
    """
    shares, temporal_scores = np.zeros((2, len(candidates)))
    for number, candidate in enumerate(candidates):
        spoken = [
            (word.word, cepstra[word.start * subsampling : word.end * subsampling])
            for word in candidate.words
            if word.word in temporal.index
        ]
        shares[number] = len(spoken) / max(1, len(candidate.words))
        temporal_scores[number] = temporal.score(spoken)
    changes, modelled = np.zeros(len(candidates)), shares > 0
    own = np.array([candidate.score for candidate in candidates])[modelled]
    heard = temporal_scores[modelled]
    if len(heard) > 1 and heard.std() > 1e-6:
        changes[modelled] = own.mean() + own.std() * (heard - heard.mean()) / heard.std() - own
    return shares * changes

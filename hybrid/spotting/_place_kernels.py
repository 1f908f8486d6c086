"""Kernels that give a keyword more than its one best match: all its places, and all its bounds.

Both build on the recursion of `_spotter_kernels`, whose score(chain, s, e) they use.
"""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.spotting._spotter_kernels import (
    Chains,
    FrameProfile,
    Tables,
    phone_spans,
    prepend_chain,
    workspace,
)


@kernel
def _is_peak(fits: FrameProfile, frame: int, apart: int) -> bool:
    """Whether no frame within `apart` fits better. The earliest among equals counts."""
    for other in range(max(frame - apart, 0), min(frame + apart + 1, len(fits))):
        if fits[other] > fits[frame] or (other < frame and fits[other] == fits[frame]):
            return False
    return True


@kernel
def good_matches(
    tables: Tables,
    chains: Chains,
    before: FrameProfile,
    after: FrameProfile,
    floors: NDArray[np.float64],
    apart: int,
    state_phones: NDArray[np.int32],
) -> list[tuple[int, int, int, float]]:
    """The peaks of fit(s) = before[s] + max over e of score(chain, s, e) + after[e].

    The profiles span the whole utterance, and `floors` has the shape (chains,). Each peak above
    its chain's floor gives (chain, s, e, fit). Those of one chain are more than `apart` apart.
    """
    found = []
    profiles, fits = workspace(chains, len(after)), np.empty(len(after))
    for chain in range(len(floors)):
        prepend_chain(tables, chains, chain, 0, after, profiles)
        for start in range(len(fits)):
            fits[start] = before[start] + profiles[0, start]
        for start in range(len(fits)):
            if fits[start] > floors[chain] and _is_peak(fits, start, apart):
                spans = phone_spans(tables, chains, chain, 0, start, profiles, state_phones)
                found.append((chain, start, spans[-1, 2], fits[start]))
    return found


@kernel
def bound_scores(
    tables: Tables, chains: Chains, places: NDArray[np.int64], width: int
) -> NDArray[np.float64]:
    """scores[p, i, j] = max over the chains of place p of score(chain, start + i, end + j).

    `places` has the shape (places, 4): a first chain, the chain after the last, start and end.
    The result has the shape (places, width, width), with -inf where no chain fits.
    """
    scores = np.full((len(places), width, width), -np.inf)
    for place in range(len(places)):
        start, end = places[place, 2], places[place, 3]
        after = np.full(end + width - start, -np.inf)
        profiles = workspace(chains, len(after))
        for j in range(width):
            after[end + j - start] = 0.0
            for chain in range(places[place, 0], places[place, 1]):
                prepend_chain(tables, chains, chain, start, after, profiles)
                for i in range(width):
                    scores[place, i, j] = max(scores[place, i, j], profiles[0, i])
            after[end + j - start] = -np.inf
    return scores

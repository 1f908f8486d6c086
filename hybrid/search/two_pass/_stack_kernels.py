"""The inner loops of the second pass: the backward trellis of a word, and word prediction."""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.language.ngram._ngram_kernels import Table
from hybrid.search.beam._beam_kernels import Links, link_scores

CANDIDATE = np.dtype(
    [("score", np.float64), ("word", np.int32), ("first", np.int32), ("last", np.int32)]
)


@kernel
def _scan_chain(
    likelihoods: NDArray[np.float32],
    stay: NDArray[np.float32],
    leave: NDArray[np.float32],
    states: NDArray[np.int32],
    profile: NDArray[np.float64],
) -> NDArray[np.float64]:
    """g(t) = max over t' of β(states, t, t') + profile(t'), Lee's equation 2.5.

    Profiles have a score for each of the len(likelihoods) + 1 boundaries. Durations are exact:
    rest[d] is the best way on for a path that is d frames into its state.
    """
    oldest = stay.shape[1] - 1
    scores, rest = profile.copy(), np.empty(oldest + 1)
    for position in range(len(states) - 1, -1, -1):
        state = states[position]
        for age in range(oldest + 1):
            rest[age] = -np.inf
        after, scores[-1] = scores[-1], -np.inf
        for t in range(len(likelihoods) - 1, -1, -1):
            here = likelihoods[t, state]
            for age in range(oldest + 1):
                staying = stay[state, age] + rest[min(age + 1, oldest)]
                rest[age] = here + max(staying, leave[state, age] + after)
            after, scores[t] = scores[t], rest[0]
    return scores


@kernel
def scan_back(
    likelihoods: NDArray[np.float32],
    stay: NDArray[np.float32],
    leave: NDArray[np.float32],
    states: NDArray[np.int32],
    offsets: NDArray[np.int64],
    profile: NDArray[np.float64],
) -> NDArray[np.float64]:
    """The profile after the best of several chains, which begin at `offsets` in `states`."""
    best = _scan_chain(likelihoods, stay, leave, states[: offsets[1]], profile)
    for chain in range(1, len(offsets) - 1):
        own = states[offsets[chain] : offsets[chain + 1]]
        scores = _scan_chain(likelihoods, stay, leave, own, profile)
        for t in range(len(best)):
            best[t] = max(best[t], scores[t])
    return best


@kernel
def predict(
    links: Links,
    ngram: Table,
    entry_words: NDArray[np.int32],
    items: NDArray,
    offsets: NDArray[np.int64],
    profile: NDArray[np.float64],
    entries: NDArray[np.int32],
    floor: float,
    slots: NDArray[np.int32],
) -> NDArray:
    """The words of the trellis index that may come before one of `entries`.

    Each scores f = max over t of h(word, t) + profile(t), equations 2.7 and 3.5, where `offsets`
    begin at the profile's first boundary. `first` and `last` bound its matches above `floor`.
    """
    found = np.empty(offsets[len(profile)] - offsets[0], CANDIDATE)
    joined = np.empty(len(found))
    count = 0
    for t in range(len(profile)):
        first, stop = offsets[t], offsets[t + 1]
        if first == stop or items[first].score + profile[t] <= floor:
            continue
        for entry in entries:
            link_scores(links, ngram, items, first, stop, np.int64(entry), joined)
            for place in range(stop - first):
                score, item = joined[place] + profile[t], items[first + place]
                if score <= floor:
                    continue
                word = entry_words[item.entry]
                start = items[item.previous].start if item.is_pause else item.start
                if slots[word] >= count or found[slots[word]].word != word:
                    slots[word] = count
                    found[count].word, found[count].score, found[count].first = word, score, start
                    count += 1
                candidate = found[slots[word]]
                candidate.score = max(candidate.score, score)
                candidate.first, candidate.last = min(candidate.first, start), item.end
    return found[:count]

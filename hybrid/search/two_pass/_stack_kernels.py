"""The inner loop of the second pass: word prediction from the trellis index."""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.language.ngram._ngram_kernels import Bigrams
from hybrid.search.beam._beam_kernels import Links, link_scores

CANDIDATE = np.dtype(
    [("score", np.float64), ("word", np.int32), ("first", np.int32), ("last", np.int32)]
)


@kernel
def predict(
    links: Links,
    bigrams: Bigrams,
    entry_words: NDArray[np.int32],
    items: NDArray,
    offsets: NDArray[np.int64],
    profile: NDArray[np.float64],
    entries: NDArray[np.int32],
    floor: float,
    slots: NDArray[np.int32],
) -> NDArray:
    """The words of the trellis index that may come before one of `entries`.

    Each scores f(word) = max over t of h(word, t) + link(word, entry) + profile[t], equations 2.7
    and 3.5, where h is the first pass's best score of a path on which the word ends at t.

    profile      (boundaries,): the hypothesis's backward score from each boundary of a window
    items        the word ends of the trellis, by boundary and then best first
    offsets      the window's boundary t has the items from offsets[t] up to offsets[t + 1]
    entries      the network's entries for the hypothesis's first word
    entry_words  (entries of the network,): the word of each
    slots        (words + 1,): scratch space for each word's row in the result; any content will do

    The result has a CANDIDATE for each word above `floor`. `first` and `last` bound its matches.
    """
    found = np.empty(offsets[len(profile)] - offsets[0], CANDIDATE)
    joined = np.empty(len(found))
    count = 0
    for t in range(len(profile)):
        first, stop = offsets[t], offsets[t + 1]
        if first == stop or items[first].score + profile[t] <= floor:
            continue
        for entry in entries:
            link_scores(links, bigrams, items, first, stop, np.int64(entry), joined)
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

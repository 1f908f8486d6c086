"""Trees of words to listen for: a few of them, or the common words of a whole language."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._cache import cached
from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Topology
from hybrid.confidence._word_tree_kernels import word_ends
from hybrid.language.lexicon._lexicon import Lexicon, load_lexicon
from hybrid.language.ngram._ngram_files import bundled_ngram, ngram_path
from hybrid.language.pronunciation._kana import SYLLABLES
from hybrid.search.beam._lexicon_tree import NODE, build_forest
from hybrid.search.beam._word_edges import chain_of

Scores = NDArray[np.float64]

# A rarer word is heard as the common ones that sound most like it.
_COMMON_WORDS = 30_000
# The log probability of any other word.
_RAREST = -15.0


class Entry(NamedTuple):
    """One way to say a word: its chain of states, and the log score of choosing it."""

    word: str
    states: Sequence[int]
    prior: float = 0.0


class WordTree:
    """A word's label is its place in `words` and `priors`. A word may have several."""

    def __init__(self, entries: Iterable[Entry], *, backward: bool = False) -> None:
        entries = list(entries)
        self.words = [entry.word for entry in entries]
        self.priors = np.array([entry.prior for entry in entries], np.float64)
        chains = [chain_of(entry.states[:: -1 if backward else 1]) for entry in entries]
        labels = np.arange(len(entries))
        self._tree = build_forest(chains, np.zeros_like(labels), labels, 1, self.priors)

    def ends(
        self,
        frames: "Frames",
        entries: Scores,
        floors: Scores,
        *,
        width: float = math.inf,
        loops: bool = False,
        kept: int = 1,
    ) -> NDArray[np.void]:
        """See `word_ends`."""
        tree = self._tree
        arrays = (tree.nodes, int(tree.first_root[0]), tree.labels, self.priors)
        return word_ends(*arrays, *frames, entries, floors, width, loops, kept)

    def prior(self, word: str) -> float:
        return self._by_word.get(word, _RAREST)

    @cached_property
    def _by_word(self) -> dict[str, float]:
        return dict(zip(self.words, self.priors.tolist(), strict=True))


class Frames(NamedTuple):
    """Likelihoods in the direction of a search, and each state's geometric transitions."""

    likelihoods: NDArray[np.float32]
    stay: NDArray[np.float32]
    leave: NDArray[np.float32]


def entries_of(
    word: str, variants: Iterable[Pronunciation], topology: Topology, prior: float = 0.0
) -> list[Entry]:
    """The variants that have only phones of the model."""
    known = topology.phone_index.keys()
    return [Entry(word, topology.chain(v), prior) for v in variants if v and known >= set(v)]


@lru_cache(4)
def common_words(language: str, topology: Topology) -> WordTree | None:
    """The language's commonest words, if the model can say any of them."""
    lexicon, ngram = load_lexicon(language), ngram_path(language)

    def build() -> WordTree | None:
        entries = [
            entry
            for word, prior in _log_probabilities(lexicon).items()
            for entry in entries_of(word, lexicon.pronounce(word), topology, prior)
        ]
        return WordTree(entries) if entries else None

    contexts = b"" if topology.contexts is None else topology.contexts.tobytes()
    layout = (topology.phones, topology.allophones, NODE, _COMMON_WORDS)
    key = (lexicon.fingerprint, repr((layout, ngram.is_file() and ngram.stat().st_size)), contexts)
    return cached("rival-words", key, build, by_release=True)


def _log_probabilities(lexicon: Lexicon) -> dict[str, float]:
    """From the lexicon's counts, or else the n-gram's. Japanese has neither, but few syllables."""
    if words := lexicon.common_words(_COMMON_WORDS):
        return {word: lexicon.log_probability(word) for word in words}
    if ngram := bundled_ngram(lexicon.language):
        ranked = list(ngram.index.items())[:_COMMON_WORDS]
        return {word: ngram.table.probability.item(number) for word, number in ranked}
    return dict.fromkeys(SYLLABLES, -math.log(len(SYLLABLES)))

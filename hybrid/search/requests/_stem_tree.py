"""All parts of a lexicon's words in one tree of states, which is built once and then cached."""

import inspect
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hybrid._cache import cached, collector_paused
from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Topology
from hybrid.language.lexicon._lexicon import Lexicon
from hybrid.search.beam._lexicon_tree import LexiconTrees, build_forest
from hybrid.search.beam._word_edges import BundledStates
from hybrid.search.requests._compounding import (
    COMPOUND_COST,
    FURTHER_FRONT_COST,
    PARTICLE_COST,
    Compounding,
)
from hybrid.search.requests._stem_kernels import ENDING, PART, Parts
from hybrid.search.requests._word_parts import FRONT, Paradigm, WordPart, word_parts
from hybrid.spotting._spotter import Keywords
from hybrid.spotting._spotter_kernels import Chains

# However common a stem is, a word that the first pass lacks is rare, so the tree looks no higher.
_LEAST_COST = 9.0
# What is left of *-en* in running speech, after any sound, after *b* or *p*, and after *g* or *k*.
_SYLLABIC_NASALS = ("n", "m", "N")
_ASSIMILATED = {"b": "m", "p": "m", "g": "N", "k": "N"}


@dataclass(frozen=True, eq=False)
class StemTree:
    """The labels of `trees` are the numbers of `parts`."""

    trees: LexiconTrees
    parts: Parts
    # The topology's states behind each of the tree's, as `BundledStates.members` gives them.
    members: tuple[NDArray[np.int32], NDArray[np.int32]]
    # For each row of `parts.endings` its spelling, and for each sound its chains, if it has phones.
    ending_spellings: tuple[str, ...]
    ending_sounds: tuple[Chains | None, ...]
    # The spellings of all parts in a row: so many strings would take ten times the memory.
    letters: str
    first_letter: NDArray[np.int32]
    compounding: Compounding

    def spelling(self, part: int) -> str:
        return self.letters[self.first_letter[part] : self.first_letter[part + 1]]


def stem_tree(lexicon: Lexicon, topology: Topology) -> StemTree:
    builders = (word_parts, Compounding, build_tree, build_forest, BundledStates, Parts, Keywords)
    contexts = b"" if topology.contexts is None else topology.contexts.tobytes()
    key = [lexicon.fingerprint, repr((topology.phones, topology.allophones)).encode(), contexts]
    key += [Path(inspect.getfile(inspect.unwrap(builder))).read_bytes() for builder in builders]
    return cached("stem-tree", key, lambda: build_tree(word_parts(lexicon), topology))


@collector_paused()
def build_tree(given: Iterable[WordPart], topology: Topology) -> StemTree:
    parts = _distinct(given)
    compounding = Compounding.of(parts)
    parts = [
        part for part in parts if part.roles != FRONT or part.spelling in compounding.front_costs
    ]
    paradigms = dict.fromkeys(part.paradigm for part in parts)
    endings = [ending for paradigm in paradigms for ending in paradigm]
    sounds = {phones: n for n, phones in enumerate(dict.fromkeys(e.phones for e in endings))}
    firsts = np.cumsum([0, *map(len, paradigms)]).tolist()
    first_ending: dict[Paradigm, int] = dict(zip(paradigms, firsts, strict=False))
    part_rows = [
        (*_costs(p, compounding), p.roles, first_ending[p.paradigm], len(p.paradigm)) for p in parts
    ]
    ending_rows = [(ending.cost, ending.roles, sounds[ending.phones]) for ending in endings]
    table = Parts(np.array(part_rows, PART), np.array(ending_rows, ENDING))

    bundled, chains, labels = BundledStates(topology), [], []
    for number, part in enumerate(parts):
        for phones in _stem_variants(part.phones):
            for chain in bundled.chains(phones):
                chains.append(chain)
                labels.append(number)
    scores = -np.maximum(
        np.minimum(table.parts["cost"], table.parts["later_cost"]), _LEAST_COST
    ).astype(np.float64)
    return StemTree(
        build_forest(chains, np.zeros(len(chains), np.int32), np.array(labels), 1, scores),
        table,
        bundled.members(),
        tuple(ending.spelling for ending in endings),
        tuple(Keywords(topology, [_ending_variants(s)]).chains if s else None for s in sounds),
        "".join(part.spelling for part in parts),
        np.cumsum([0, *(len(part.spelling) for part in parts)]).astype(np.int32),
        compounding,
    )


def _costs(part: WordPart, compounding: Compounding) -> tuple[float, float]:
    """As the first part of a word, and as a later one."""
    if part.paradigm:
        return part.cost, part.cost + compounding.head_shift(part.lemma)
    cost = compounding.front_costs[part.spelling] if part.roles == FRONT else PARTICLE_COST
    return cost + COMPOUND_COST, cost + FURTHER_FRONT_COST


def _distinct(parts: Iterable[WordPart]) -> list[WordPart]:
    """Of parts that differ only in their cost, the cheapest."""
    cheapest: dict[object, WordPart] = {}
    for part in parts:
        key = (part.spelling, part.phones, part.roles, id(part.paradigm))
        if key not in cheapest or part.cost < cheapest[key].cost:
            cheapest[key] = part
    return list(cheapest.values())


def _stem_variants(phones: Pronunciation) -> tuple[Pronunciation, ...]:
    """Also without a last schwa, as in *Garten* and *Mittel*. Forms get all variants later."""
    if len(phones) < 4 or phones[-2] != "@" or phones[-1] not in ("n", "l"):
        return (phones,)
    last = _ASSIMILATED.get(phones[-3], "n") if phones[-1] == "n" else "l"
    return phones, (*phones[:-2], last)


def _ending_variants(phones: Pronunciation) -> tuple[Pronunciation, ...]:
    if phones[-2:] != ("@", "n"):
        return (phones,)
    return phones, *((*phones[:-2], nasal) for nasal in _SYLLABIC_NASALS)

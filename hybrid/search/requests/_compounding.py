"""How likely a new compound is, learnt from the compounds that the lexicon lists.

    P(front₁ … frontₙ head) = P(new compound) · P(further front)ⁿ⁻¹ · Π P(frontᵢ) · P(head)

A part is the likelier the more listed compounds have it, with that linking element: *Arbeits* is a
likely front, and *Regina* is none. A part of no listed compound is scored by its frequency.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hybrid.language.lexicon._morphology import Morphology
from hybrid.search.requests._word_parts import FRONT, HEAD, HEAD_KINDS, WordPart

# Higher than their share of running words suggests, since some compound fits any misheard words.
COMPOUND_COST = 6.0
# Most longer compounds have a listed one as their front or head.
FURTHER_FRONT_COST = 2.5
# Before a verb, any of the particles.
PARTICLE_COST = 3.5

# What is left for parts of no listed compound, over the share of running words that can be parts.
_UNCOUNTED_COST = -math.log(0.2 / 0.3)
# A front that is dearer than this is not worth its place in the search.
_HIGHEST_FRONT_COST = 17.0
_SHORTEST_PART = 3


@dataclass(frozen=True)
class Compounding:
    """Costs are negative log probabilities."""

    front_costs: Mapping[str, float]
    # By lemma, what a head costs beyond its frequency, where that is not the usual amount.
    head_shifts: Mapping[str, float]

    @classmethod
    def of(cls, parts: Sequence[WordPart]) -> "Compounding":
        fronts, heads = _cheapest(parts, FRONT), _cheapest(parts, HEAD)
        splits = [split for lemma in heads if (split := _split(lemma, fronts, heads))]
        front_costs = _costs(fronts, Counter(front for front, _ in splits))
        head_costs = _costs(heads, Counter(head for _, head in splits))
        shifts = {lemma: cost - heads[lemma] for lemma, cost in head_costs.items()}
        return cls(
            {front: cost for front, cost in front_costs.items() if cost < _HIGHEST_FRONT_COST},
            {lemma: s for lemma, s in shifts.items() if not math.isclose(s, _UNCOUNTED_COST)},
        )

    def head_shift(self, lemma: str) -> float:
        return self.head_shifts.get(lemma, _UNCOUNTED_COST)

    def cost(self, word: str, morphology: Morphology) -> float:
        """Of the likeliest way to join a lower-case word; infinite if there is none."""
        best, fronts = math.inf, {0: COMPOUND_COST - FURTHER_FRONT_COST}
        for cut in range(1, len(word) - 1):
            front, head = word[:cut], word[cut:]
            if not morphology.particles.keys().isdisjoint((front, front.removesuffix("zu"))):
                verb = self._head_cost(head, ("verb",), morphology)
                best = min(best, COMPOUND_COST + PARTICLE_COST + verb)
            ways = (
                cost + self.front_costs.get(front[at:], math.inf) for at, cost in fronts.items()
            )
            if (cost := min(ways) + FURTHER_FRONT_COST) < best:
                fronts[cut] = cost
                best = min(best, cost + self._head_cost(head, HEAD_KINDS, morphology))
        return best

    def _head_cost(self, head: str, kinds: tuple[str, ...], morphology: Morphology) -> float:
        forms = (*morphology.analyse(head), *morphology.analyse(f"-{head}"))
        costs = (f.cost + self.head_shift(str(f.lemma).lower()) for f in forms if f.kind in kinds)
        return min(costs, default=math.inf)


def _cheapest(parts: Sequence[WordPart], role: int) -> dict[str, float]:
    """The cost of each front by its spelling, or of each head by its lemma."""
    costs: dict[str, float] = {}
    for part in parts:
        if part.roles & role:
            key = part.lemma or part.spelling
            costs[key] = min(part.cost, costs.get(key, math.inf))
    return costs


def _split(
    lemma: str, fronts: Mapping[str, float], heads: Mapping[str, float]
) -> tuple[str, str] | None:
    """A lemma as its commonest front and head, if it has any."""
    splits = [
        (fronts[lemma[:cut]] + heads[head], lemma[:cut], head)
        for cut in range(_SHORTEST_PART, len(lemma) - _SHORTEST_PART + 1)
        if lemma[:cut] in fronts
        for head in (lemma[cut:], f"-{lemma[cut:]}")
        if head in heads
    ]
    return min(splits)[1:] if splits else None


def _costs(by_frequency: Mapping[str, float], counts: Counter[str]) -> dict[str, float]:
    """However common a word is, its frequency counts for at most half a listed compound."""
    total = counts.total() or 1
    return {
        part: -math.log(counts[part] / total + min(math.exp(-cost - _UNCOUNTED_COST), 0.5 / total))
        for part, cost in by_frequency.items()
    }

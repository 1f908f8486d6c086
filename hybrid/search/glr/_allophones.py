"""A model's allophones with their context sets, and the connection matrix (Li and Tanaka, 2.1)."""

from collections import defaultdict
from typing import NamedTuple

from hybrid.acoustic._scores import Topology


class Allophone(NamedTuple):
    """It stands for `phone` between any of `lefts` and any of `rights`."""

    phone: str
    states: tuple[int, ...]
    lefts: frozenset[str]
    rights: frozenset[str]


def allophones(topology: Topology) -> list[Allophone]:
    """Where a model's contexts are not a product of two sets, they are split into products.

    Only then do connections between pairs say all there is to say.
    """
    phones, found = topology.phones, []
    if topology.contexts is None:
        anything = frozenset(phones)
        return [Allophone(p, topology.states(None, p, None), anything, anything) for p in phones]
    for number, phone in enumerate(phones):
        lefts: dict[tuple[int, frozenset[str]], set[str]] = defaultdict(set)
        for left, row in zip(phones, topology.contexts[:-1, number, :-1].tolist(), strict=True):
            rights = defaultdict(set)
            for right, allophone in zip(phones, row, strict=True):
                rights[allophone].add(right)
            for allophone, own in rights.items():
                lefts[allophone, frozenset(own)].add(left)
        found += [
            Allophone(phone, topology.allophones[allophone], frozenset(before), after)
            for (allophone, after), before in lefts.items()
        ]
    return found


def connections(units: list[Allophone]) -> list[int]:
    """For each allophone, the bit set of those that may follow it."""
    of_phone: dict[str, int] = defaultdict(int)
    after_phone: dict[str, int] = defaultdict(int)
    for number, unit in enumerate(units):
        of_phone[unit.phone] |= 1 << number
        for left in unit.lefts:
            after_phone[left] |= 1 << number
    return [after_phone[unit.phone] & sum(map(of_phone.__getitem__, unit.rights)) for unit in units]

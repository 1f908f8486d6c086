"""Seeded random DCGs with features, value sets, left recursion, cycles and empty rules."""

import random
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from hybrid.parsing._columns import Leaf

ARITIES = {"s": 0, "p": 1, "q": 2, "r": 1}
WORDS = ("a", "b")
SENTENCES = [list(words) for n in range(5) for words in product(WORDS, repeat=n)]

_ARGUMENTS = ("X", "X", "X", "Y", "Y", "_", "u", "v", "w", "f(u)", "f(_)")


class RandomRule(NamedTuple):
    head: tuple[str, ...]
    body: list[tuple[str, ...] | str]
    values: tuple[str, ...]  # what X is restricted to, if anything
    weight: float
    marked: int


@cache
def random_rules(seed):
    chance = random.Random(seed)

    def call(name):
        return (name, *chance.choices(_ARGUMENTS, k=ARITIES[name]))

    def part():
        return chance.choice(WORDS) if chance.random() < 0.4 else call(chance.choice("spqr"))

    def rule(name):
        body = [part() for _ in range(chance.choice([0, 1, 1, 1, 2, 2, 2, 3, 3, 5]))]
        values = tuple(chance.sample("uvw", 2)) if chance.random() < 0.3 else ()
        weight = -chance.randrange(8) / 4
        return RandomRule(call(name), body, values, weight, chance.randrange(4))

    rules = []
    for name in [*ARITIES, *ARITIES, *chance.choices("spqr", k=3)]:
        rules.append(rule(name))
        # Left to chance, most grammars would have a cycle, and so no list of trees to compare.
        while seed % 3 and has_many_trees(rules):
            rules[-1] = rule(name)
    return rules


@cache
def left_recursive_rules(seed):
    """A random grammar, and a rule for two of its nonterminals that begins with its own head."""
    chance, rules = random.Random(seed), list(random_rules(3 * seed + 1))
    for name in ("s", chance.choice("pqr")):
        head, first = ((name, *chance.choices(_ARGUMENTS, k=ARITIES[name])) for _ in range(2))
        rule = RandomRule(head, [first, chance.choice(WORDS)], (), -0.25, chance.randrange(2))
        if not has_many_trees([*rules, rule]):
            rules.append(rule)
    return rules


def written(name, *arguments):
    return f"{name}({', '.join(arguments)})" if arguments else name


def as_dcg(rules):
    """One rule on each line."""
    lines = []
    for rule in rules:
        parts = [f"[{part}]" if isinstance(part, str) else written(*part) for part in rule.body]
        parts = ["^" * (at == rule.marked) + part for at, part in enumerate(parts)] or ["[]"]
        parts += ["{X = {" + ", ".join(rule.values) + "}}"] * bool(rule.values)
        lines.append(f"{written(*rule.head)} --> {', '.join(parts)} @ {rule.weight}.")
    return "\n".join(lines)


def has_many_trees(rules):
    """Whether short sentences have too many trees to list, features aside, as with a cycle."""
    longest, most = len(SENTENCES[-1]), 300
    trees = {name: np.zeros(longest + 1) for name in ARITIES}  # by number of words
    word = np.eye(longest + 1)[1]
    for _ in range(25):
        before, trees = trees, {name: np.zeros(longest + 1) for name in ARITIES}
        for rule in rules:
            ways = np.eye(longest + 1)[0]
            for part in rule.body:
                ways = np.convolve(ways, before.get(part[0], word))[: longest + 1]
            trees[rule.head[0]] += ways
        if max(counts.max() for counts in trees.values()) > most:
            return True
        if all((trees[name] == before[name]).all() for name in ARITIES):
            return False
    return True


def rule_tree(derivation):
    """A derivation by the line numbers of its rules, as Prolog writes `t(1,[a,t(4,[])])`."""
    if isinstance(derivation, Leaf):
        return derivation.typed
    children = ",".join(map(rule_tree, derivation.children))
    return f"t({derivation.production.place.line},[{children}])"


def all_trees(best):
    return (
        sorted(rule_tree(each.derivation) for each in (best, *best.alternatives())) if best else []
    )

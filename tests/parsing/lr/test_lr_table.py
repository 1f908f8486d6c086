import random
from functools import cache
from itertools import pairwise, product

import pytest

from hybrid.parsing.lr._lr_pruning import pruned, table_size
from hybrid.parsing.lr._lr_stacks import Reduction, Stacks
from hybrid.parsing.lr._lr_table import LRGrammar, LRRule, TableTooLargeError, build_table, members

# Li and Tanaka, figures 2 and 3. Where the matrix is blank, the two never meet.
ALLOPHONES = ["a1", "a2", "n1", "n2", "i1", "i2", "e1", "e2", "g1", "g2", "$"]
FIGURE_2 = {
    "a1": "n1 n2",
    "a2": "$",
    "n1": "i1",
    "n2": "i1 e1 e2",
    "i1": "n1 g1 g2 $",
    "i2": "n1 $",
    "e1": "n1 n2 g1",
    "e2": "g1",
    "g1": "",
    "g2": "a1 a2",
}
FIGURE_3 = ["S N P", "N a n1 i", "N a n2 e", "P g a", "P n i"]
FIGURE_3 += [f"{allophone[0]} {allophone}" for allophone in ALLOPHONES[:-1]]
FIGURE_7 = ["S koko ni hon ga aru", "S hon da", "koko k o k o", "hon h o N", "ni n i"]
FIGURE_7 += ["ga g a", "aru a r u", "da d a"]


def numbered(rules, terminals, connections=None):
    symbols = {name: number for number, name in enumerate(terminals)}
    rows = [
        [symbols.setdefault(name, len(symbols)) for name in rule.split()]
        for rule in ["start S", *rules]
    ]
    follows = [
        -1 if connections is None else sum(1 << symbols[n] for n in connections.get(t, "").split())
        for t in terminals
    ]
    return LRGrammar([LRRule(head, tuple(body)) for head, *body in rows], follows, -1)


def table_of(grammar, canonical):
    return pruned(grammar, build_table(grammar, canonical=canonical))


def stacks_after(grammar, table, terminals):
    stacks = {Stacks(grammar, table, lambda *_: [Reduction(None)]).initial}
    for terminal in terminals:
        stacks = {step.stack for stack in stacks for step in stack.steps.get(terminal, ())}
    return stacks


def textbook_accepts(grammar, table, terminals):
    """Nondeterministic LR parsing with one lookahead, which knows nothing of connections."""
    stacks = {(0,)}
    for terminal in (*terminals, len(grammar.connections) - 1):
        pending = list(stacks)
        for stack in pending:
            for rule, lookaheads in table[stack[-1]].reduces.items():
                if lookaheads >> terminal & 1:
                    if rule == 0:
                        return True
                    head, body = grammar.rules[rule]
                    below = stack[: -len(body)]
                    after = (*below, table[below[-1]].gotos.get(head))
                    if after[-1] is not None and after not in stacks:
                        stacks.add(after)
                        pending.append(after)
        stacks = {
            (*s, table[s[-1]].shifts[terminal]) for s in stacks if terminal in table[s[-1]].shifts
        }
    return False


def connectable_sentences(grammar, longest):
    """By expanding the rules until no shorter string is new."""
    end = len(grammar.connections) - 1
    strings = {terminal: {(terminal,)} for terminal in range(end)}
    size = None
    while size != (size := sum(map(len, strings.values()))):
        for head, body in grammar.rules:
            made = {()}
            for symbol in body:
                made = {
                    a + b for a in made for b in strings.get(symbol, ()) if len(a + b) <= longest
                }
            strings.setdefault(head, set()).update(made)
    return {
        string
        for string in strings[grammar.rules[0].head]
        if all(grammar.connections[a] >> b & 1 for a, b in pairwise((*string, end)))
    }


@pytest.mark.parametrize("canonical", [True, False])
def test_the_papers_first_example(canonical):
    grammar = numbered(FIGURE_3, ALLOPHONES, FIGURE_2)
    initial, table = build_table(grammar, canonical=canonical), table_of(grammar, canonical)
    sentences = {" ".join(ALLOPHONES[t] for t in s) for s in connectable_sentences(grammar, 5)}
    assert sentences == {
        "a1 n1 i1 g2 a2",
        "a1 n1 i1 n1 i1",
        "a1 n2 e1 n1 i1",
        "a1 n2 e1 n2 i1",
    }
    left = {ALLOPHONES[t] for state in table for t in members(state.predictions)}
    assert left == {name for sentence in sentences for name in sentence.split()} | {"$"}
    assert table_size(table).states < len(initial)
    # Section 5: the state after N shifts n2 for the sake of "ane", but not after "ani".
    [stack] = stacks_after(grammar, table, map(ALLOPHONES.index, ["a1", "n1", "i1"]))
    assert {ALLOPHONES[t] for t in stack.steps} == {"g2", "n1"}
    assert ALLOPHONES.index("n2") in table[table[0].gotos[grammar.rules[2].head]].shifts


@pytest.mark.parametrize(("canonical", "predicted"), [(False, "dg"), (True, "d")])
def test_the_papers_second_example(canonical, predicted):
    phones = "adghikNnoru$"
    grammar = numbered(FIGURE_7, phones)
    table = table_of(grammar, canonical)
    [stack] = stacks_after(grammar, table, map(phones.index, "hoN"))
    assert "".join(phones[t] for t in members(table[stack.state].predictions)) == predicted


@cache
def random_grammar(seed):
    rng, terminals = random.Random(seed), ["a1", "a2", "b1", "b2", "$"]
    while True:
        rules = [f"{t[0]} {t}" for t in terminals[:-1]]
        for head in "SSAABB":
            body = rng.choices(["S", "A", "B", "a", "b", "a", "b", "a1", "b2"], k=rng.randint(1, 3))
            rules.append(" ".join([head, *body]))
        follows = {t: " ".join(rng.sample(terminals, 3)) for t in terminals[:-1]}
        grammar = numbered(rules, terminals, follows)
        if len(sentences := connectable_sentences(grammar, 5)) > 2:
            return grammar, sentences


@pytest.mark.parametrize("canonical", [True, False])
@pytest.mark.parametrize("seed", range(25))
def test_the_pruned_table_accepts_exactly_the_connectable_strings(seed, canonical):
    grammar, expected = random_grammar(seed)
    table = table_of(grammar, canonical)
    strings = [s for length in range(6) for s in product(range(4), repeat=length)]
    assert {s for s in strings if textbook_accepts(grammar, table, s)} == expected
    assert {s for s in strings if stacks_after(grammar, table, (*s, 4))} == expected


def test_building_stops_at_the_limit():
    with pytest.raises(TableTooLargeError):
        build_table(numbered(FIGURE_3, ALLOPHONES, FIGURE_2), canonical=True, most_items=10)

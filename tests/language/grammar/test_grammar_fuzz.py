"""Whatever a grammar file holds, it works or it gets a message."""

import os
import random
import re
from contextlib import suppress
from itertools import islice

import pytest

from hybrid._errors import HybridError
from hybrid.language.grammar import _loading
from hybrid.language.grammar.checks._checks import check
from hybrid.parsing._diagnosis import diagnose
from hybrid.parsing._generation import generate
from hybrid.parsing._parser import parse

ROUNDS = int(os.environ.get("HYBRID_FUZZ_ROUNDS", "150"))

SAMPLES = {
    "g.dcg": """:- start(s). :- inline(t/1). :- list(l(k), ["a b", {text: "b", k: u}]).
        s --> ^t(X):A, (l(X):B ; [b] @ -1 ==> 2)?, [a]*:C ==> {X: [A, B | C], n: sum(C)}.
        t(Y:{u, v}) --> [W], {p(W, Y)} ==> -1 * 2 ; "a", ... :R ==> words(R) ; [].
        p(a, u). p(b, f([_|Z])) :- member(Z, [1]).""",
    "g.gram": """#JSGF V1.0; grammar g; import <g.*>;
        public <s> = /2/ a {x} <t>* | /1/ [b | "a b"]+ <NULL>; /* c */
        <t> = (a <g.s>) {y} | <VOID>;""",
    "g.fcfg": """% start S
        S[SEM=<?f(?x)>] -> A[N=?n, SEM=?f]/?g B[N=?n, +P, SEM=?x] | 'b'
        A[N=(1)[X=1], M->(1), SEM=<\\x.run(x)>]/B -> 'a'
        B[SEM=<c>, L=[u, v]] -> 'b' |""",
    "g.pcfg": "S -> S A [0.5] | 'a' [0.5]\nA -> 'b' [1.0]",
    "g.grammar": "S : B A B\nS : A\nA : A A  # more",
    "g.voca": "% B\n<s> sil\n% A\na ey\nb b iy",
    "g.txt": "# phrases\na b\tfirst\nb 2",
}
ODD = [
    *"()[]{}<>|,;:.?*+^@'\"\\/%#=_-!\n\t",
    "''",
    "[]",
    "{}",
    "...",
    "X",
    "0",
    "1e99",
    "ß",
    "²",
    "あ",
]


def damaged(text, chance):
    pieces = re.findall(r"\w+|-->|==>|\W", text)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at = chance.randrange(len(pieces))
        new = chance.choice([[], [chance.choice(ODD)], [chance.choice(pieces)], pieces[at:][:5]])
        pieces[at : at + chance.randrange(2)] = new
    return "".join(pieces)


def exercise(grammar):
    check(grammar)
    for words in (["a"], ["a", "b"], ["b", "a", "a"], []):
        with suppress(HybridError):
            if best := parse(grammar, words):
                for each in (best, *islice(best.alternatives(), 2)):
                    assert each.tree.to_json() and each.meaning is not NotImplemented
            else:
                diagnosis = diagnose(grammar, words)
                assert diagnosis.reason and bool(diagnosis.islands) == bool(words)
    assert parse(grammar, next(generate(grammar, max_words=6)))


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_grammars(tmp_path, monkeypatch, name):
    monkeypatch.setattr(_loading, "cached", lambda kind, content, build: build())
    for each, text in SAMPLES.items():
        (tmp_path / each).write_text(text)
    exercise(_loading.load_grammar(tmp_path / name))
    chance = random.Random(name)
    for _ in range(ROUNDS):
        text = damaged(SAMPLES[name], chance)
        (tmp_path / name).write_text(text)
        try:
            exercise(_loading.load_grammar(tmp_path / name))
        except HybridError:
            continue
        except Exception as error:
            raise AssertionError(text) from error

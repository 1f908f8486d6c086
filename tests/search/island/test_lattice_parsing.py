"""Island parsing of lattices against an enumeration of their paths."""

import numpy as np
import pytest
from support.cli import hybrid

from hybrid.language.grammar._loading import grammar_from_text
from hybrid.parsing._parser import parse
from hybrid.search.island._lattice_parsing import parse_lattice
from hybrid.search.lattice._lattice import Lattice, Link

GRAMMAR = grammar_from_text("s --> [a], s, [b] @ -1 ; [c], s @ -2 ; [a], [b].")


def paths(lattice, node=0):
    if node == len(lattice.times) - 1:
        yield (), 0.0
    for link in lattice.links:
        if link.source == node:
            own = link.acoustic + lattice.language_weight * link.language
            for words, score in paths(lattice, link.target):
                if link.word is None:
                    yield words, own + score
                else:
                    yield (link.word, *words), own + lattice.penalty + score


@pytest.mark.parametrize("seed", range(20))
def test_the_best_sentence_or_else_the_best_path_is_found(seed):
    rng = np.random.default_rng(seed)
    spans = [(node, min(node + step, 6)) for node in range(6) for step in (1, 1, 2)]
    links = (Link(*span, ["a", "b", "c", None][rng.integers(4)], *-rng.random(2)) for span in spans)
    lattice = Lattice(tuple(range(7)), tuple(links), 3.0, -0.5)
    every = list(paths(lattice))
    whole = [(w, score + found.weight) for w, score in every if (found := parse(GRAMMAR, w))]
    words, score = max(whole or every, key=lambda path: path[1])
    found = parse_lattice(GRAMMAR, lattice)
    assert (found.words, found.score) == (words, pytest.approx(score, abs=1e-4))


def test_the_command_prefers_the_path_that_agrees(tmp_path):
    (tmp_path / "g.dcg").write_text("s --> [das], [licht] ==> light ; [die], [lampe] ==> lamp.")
    (tmp_path / "a.slf").write_text(
        "VERSION=1.0\nN=4 L=5\nI=0 t=0\nI=1 t=0.1\nI=2 t=0.3\nI=3 t=0.8\n"
        "J=0 S=0 E=1 W=!NULL a=-5\nJ=1 S=1 E=2 W=Die a=-10\nJ=2 S=1 E=2 W=das a=-12\n"
        "J=3 S=2 E=3 W=Licht a=-20\nJ=4 S=2 E=3 W=Lampe a=-30\n"
    )
    outcome = hybrid("parse", "-g", tmp_path / "g.dcg", "--lattice", tmp_path / "a.slf", "--json")
    (report,) = outcome.objects
    assert (report["text"], report["meaning"], report["score"]) == ("das licht", "light", -37)

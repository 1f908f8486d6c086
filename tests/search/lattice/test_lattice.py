import math
from contextlib import suppress

import numpy as np
import pytest
from support import made_up

from hybrid._errors import InputError
from hybrid.language.ngram._kneser_ney import estimate
from hybrid.search._tuning import CLOSED
from hybrid.search.beam._first_pass import first_pass
from hybrid.search.beam._language_scores import LanguageScores
from hybrid.search.beam._network import WordNetwork
from hybrid.search.lattice._lattice import Lattice, Link, trellis_lattice
from hybrid.search.lattice._slf import read_slf, write_slf

# Words on nodes, which run against time, with long field names and a dead end.
FOREIGN = r"""# from another recogniser
VERSION=1.0
base=10 lmscale=9.5
start=4 end=0
NODES=6 LINKS=6
I=0 t=1.50 W=</s>
I=1 time=1.20 WORD=T\303\234R(2)
I=2 t=1.20 W="Tor"
I=3 t=0.40 W=die v=1
I=4 t=0.00 W=!NULL
I=5 t=0.90 W=sackgasse
J=0 S=4 E=3 a=-10 l=-1
J=1 START=3 END=1 acoustic=-20 language=-2
J=2 S=3 E=2 a=-21 p=0.3
J=3 S=1 E=0
J=4 S=2 E=0
J=5 S=3 E=5
"""


def paths(lattice, node=0):
    """Every path as (words, score)."""
    if node == len(lattice.times) - 1:
        yield (), 0.0
    for link in lattice.links:
        if link.source == node:
            words = (link.word,) if link.word else ()
            score = link.acoustic + lattice.language_weight * link.language
            for rest, later in paths(lattice, link.target):
                yield words + rest, score + lattice.penalty * len(words) + later


def read(tmp_path, text):
    (tmp_path / "a.slf").write_text(text)
    return read_slf(tmp_path / "a.slf")


@pytest.mark.parametrize("seed", range(3))
def test_the_exported_lattice_holds_the_best_path_and_its_rivals(seed, tmp_path):
    rng, words = np.random.default_rng(seed), list(made_up.LEXICON)
    topology = made_up.topology(rng, states=2)
    ngram = estimate([list(rng.choice(words, 3)) for _ in range(9)], words, 2)
    language = LanguageScores(words, ngram, weight=1.5, penalty=-0.5)
    network = WordNetwork(language, list(made_up.LEXICON.values()), topology)
    scores = made_up.speech(rng, topology, ["sil", "a", "b", "sil", "b", "a", "d", "a"], clarity=3)
    trellis = first_pass(network, scores, CLOSED.beam)
    write_slf(trellis_lattice(trellis, 5.0, 0.02), tmp_path / "a.slf")
    lattice = read_slf(tmp_path / "a.slf")

    found = sorted(paths(lattice), key=lambda path: -path[1])
    assert found[0][0] == tuple(words[word] for word, _, _ in trellis.best_path())
    assert found[0][1] == pytest.approx(trellis.score, abs=0.01)
    assert len({sentence for sentence, _ in found}) > 1
    assert lattice.times[-1] == pytest.approx(0.02 * len(scores))
    exact = made_up.BruteForce(scores)
    for sentence, score in found[:20]:
        ids = [words.index(word) for word in sentence]
        assert score <= exact.score(sentence) + language.sentence(ids) + 0.01


def test_a_foreign_lattice(tmp_path):
    lattice = read(tmp_path, FOREIGN)
    assert dict(paths(lattice)) == pytest.approx(
        {("die", "tür"): -58.5 * math.log(10), ("die", "tor"): -40.5 * math.log(10)}
    )
    assert lattice.times == (0, 0.4, 1.2, 1.2, 1.5)


@pytest.mark.parametrize("word", ["geht's", "'s", '"a', "a b", "a\\b", "a=b", "größe"])
def test_any_word_survives(tmp_path, word):
    lattice = Lattice((0.0, 0.5, 0.5), (Link(0, 1, word, -1.5, -2.0), Link(1, 2, None)), 2.0, -1.0)
    write_slf(lattice, tmp_path / "a.slf")
    assert read_slf(tmp_path / "a.slf") == lattice


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NODES=6 LINKS=6", "", "is not an HTK lattice"),
        ("J=5 S=3 E=5", "", "announces 6 links but has 5"),
        ("J=5 S=3 E=5", "J=5 S=3 E=9", ":17: the link names node 9"),
        ("J=5 S=3 E=5", "J=5 S=1 E=3", "form a loop"),
        ("J=5 S=3 E=5", "J=4 S=3 E=5", ":17: J=4 is defined twice"),
        ("J=0 S=4 E=3", "J=0 S=4 E=5", "no path leads"),
        ("a=-10", "a=nan", ":12: expected a finite number in the field a="),
        ("a=-10", "a -10", ":12:12: expected a field"),
        ("start=4 end=0", "", "has 2 end nodes"),
        ("VERSION=1.0", "SUBLAT=inner", "sub-lattices"),
    ],
)
def test_errors_name_place_and_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, FOREIGN.replace(old, new))


def test_fuzzed_lattices_are_read_or_refused(tmp_path):
    rng = np.random.default_rng(0)
    strays = [
        *'012345 \n="\\#-.',
        "",
        "1e999",
        "٣",
        "base=0 ",
        "\\777",
        "W=",
        " end=4 ",
        "9" * 5000,
    ]
    accepted = 0
    for _ in range(1500):
        changed = list(FOREIGN)
        for place in rng.integers(len(changed), size=rng.integers(1, 4)):
            changed[place] = strays[rng.integers(len(strays))]
        with suppress(InputError):
            lattice = read(tmp_path, "".join(changed))
            assert all(0 <= k.source < k.target < len(lattice.times) for k in lattice.links)
            assert np.isfinite([score for _, score in paths(lattice)]).all()
            accepted += 1
    assert 50 < accepted < 1000

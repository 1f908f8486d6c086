"""Past a stated limit comes one message that names it, long before memory runs out."""

import gzip
import os
import subprocess
import sys

import numpy as np
import pytest
import soundfile

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's cap on memory")

CAP_KILOBYTES = 700_000
DOUBLING = "".join(f"n{k} --> n{k + 1}, n{k + 1}.\n" for k in range(60)) + "n60 --> [].\n"


def refusal(*arguments, stdin=""):
    capped = f'ulimit -d {CAP_KILOBYTES}; exec "$@"'
    done = subprocess.run(
        ["sh", "-c", capped, "sh", sys.executable, "-m", "hybrid", *map(str, arguments)],
        input=stdin,
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    return done.stderr


def test_a_recording_that_would_not_fit_into_memory(tmp_path):
    with soundfile.SoundFile(tmp_path / "night.flac", "w", 4000, 1) as file:
        for _ in range(4):
            file.write(np.zeros(3600 * 4000, np.int16))
    message = refusal("understand", tmp_path / "night.flac", "--grammar", "de/digits")
    assert "night.flac: the recording is longer than the limit of 60 seconds" in message


@pytest.mark.parametrize(
    ("text", "limit"),
    [("eins " * 501, "at most 500 words"), ("eins " * 5_000_000, "at most 10,000 characters")],
    ids=["words", "characters"],
)
def test_a_long_sentence(text, limit):
    assert limit in refusal("parse", "--grammar", "de/digits", stdin=text)


def test_a_grammar_that_unpacks_to_a_gigabyte(tmp_path):
    (tmp_path / "g.dcg").write_bytes(gzip.compress(b"s --> [a].\n" * 1_000_000) * 100)
    message = refusal("parse", "--grammar", tmp_path / "g.dcg", "a")
    assert "g.dcg: is larger than the limit of 16 MB" in message


@pytest.mark.parametrize(
    ("rules", "words", "limit"),
    [
        (f"s --> {'(' * 100_000}[a]{')' * 100_000}.", 1, "nest deeper than 50"),
        (f"s --> {', '.join(['[a]'] * 201)}.", 1, "at most 200 parts"),
        (
            f"s(A,B,C,D,E,F,G,H) --> [a], {{{', '.join(f'd({v})' for v in 'ABCDEFGH')}}}.\n"
            "d(X) :- member(X, [0,1,2,3,4,5,6,7,8,9]).",
            1,
            "more than 1,000,000 steps",
        ),
        ("s --> t(a).  t(f(X, X)) --> t(X).  t(a) --> [a].", 1, "ever larger terms"),
        (f"s --> [a], n0.\n{DOUBLING}", 1, "more than 100,000 nodes"),
        ("s --> s, s ; [a].", 400, "passes 3,000,000 links"),
    ],
    ids=["nesting", "parts", "goals", "terms", "tree", "chart"],
)
def test_a_grammar_that_explodes(tmp_path, rules, words, limit):
    (tmp_path / "g.dcg").write_text(rules)
    assert limit in refusal("parse", "--grammar", tmp_path / "g.dcg", "a " * words)

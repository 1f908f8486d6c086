import gzip
import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hybrid._errors import InputError
from hybrid.language.ngram._arpa import parse_arpa
from hybrid.language.ngram._kneser_ney import estimate
from hybrid.language.ngram._ngram import WordClasses
from hybrid.language.ngram._ngram_files import bundled_ngram, load_ngram, save_ngram

# As other toolkits write: a preamble, no <unk>, upper case, unsorted, and the history of the
# trigram `GRÜN WIRD ES` pruned away.
ARPA = """made elsewhere

\\data\\
ngram 1=5
ngram  2 = 3
ngram 3=2

\\1-grams:
-0.9 WIRD -0.1
-0.7\tES\t-0.2
-99 <S> -0.3
-0.6 </S>
-1.5 GRÜN -0.4

\\2-grams:
-0.25 ES WIRD -0.05
-0.2 <S> ES -0.15
-0.3 GRÜN </S>

\\3-grams:
-0.1 <S> ES WIRD
-0.01 GRÜN WIRD ES

\\end\\
"""
SENTENCES = [("der", "bär", "schläft"), ("der", "bär", "brummt"), ("brummt", "der", "wal")]


@pytest.fixture
def model():
    return estimate(SENTENCES, ["der", "Bär", "schläft", "brummt"], 4)


@pytest.fixture
def with_classes(model):
    classes = estimate([("a", "b"), ("b", "b", "a")], ["a", "b"], 2)
    return replace(model, classes=WordClasses(classes, np.int32([0, 1, 2, 3, 3, 4, 4]), 0.5))


def test_the_compact_format_keeps_classes(model, with_classes, tmp_path):
    save_ngram(with_classes, tmp_path / "a.ngram")
    scores = load_ngram(tmp_path / "a.ngram").word_scores(SENTENCES)
    assert scores == pytest.approx(with_classes.word_scores(SENTENCES), abs=0.01)
    assert scores != pytest.approx(model.word_scores(SENTENCES), abs=0.01)


def test_a_foreign_arpa_file_scores_by_the_back_off_rule():
    scores = parse_arpa(ARPA, "x").word_scores([["es", "wird", "grün", "wird", "es", "neu"]])
    expected = [-0.2, -0.1, -0.05 - 0.1 - 1.5, -0.4 - 0.9, -0.01, -0.2 - 1.5, -0.6]
    assert scores / math.log(10) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "error"), [("a.arpa", 1e-4), ("a.arpa.gz", 1e-4), ("a.ngram", 0.01)]
)
def test_a_saved_model_comes_back(model, tmp_path, name, error):
    save_ngram(model, tmp_path / name)
    loaded = load_ngram(tmp_path / name)
    assert (loaded.words, loaded.counts) == (model.words, model.counts)
    probes = [*SENTENCES, ("schläft", "bär", "der", "der", "bär")]
    assert loaded.word_scores(probes) == pytest.approx(model.word_scores(probes), abs=error)
    assert ((tmp_path / name).read_bytes()[:2] == b"\x1f\x8b") == (name != "a.arpa")


def test_pocketsphinx_reads_our_arpa_as_we_do(tmp_path):
    sphinx = pytest.importorskip("pocketsphinx")
    model = estimate(SENTENCES, ["der", "bär", "schläft", "brummt", "wal"])
    save_ngram(model, tmp_path / "a.arpa")
    theirs = sphinx.NGramModel.readfile(str(tmp_path / "a.arpa"))
    words = ["<s>", "der", "bär", "brummt", "wal", "der", "</s>"]
    logs = [theirs.prob(words[max(0, end - 3) : end][::-1]) for end in range(2, len(words) + 1)]
    assert np.array(logs) * math.log(1.0001) == pytest.approx(
        model.word_scores([words[1:-1]]), abs=0.01
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_arpa_in_any_encoding(tmp_path, encoding):
    (tmp_path / "a.arpa").write_bytes(ARPA.replace("\n", "\r\n").encode(encoding))
    assert load_ngram(tmp_path / "a.arpa").spelling("grün") == "GRÜN"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "", r"x: is not an n-gram model"),
        ("\\end\\", "", r"x: ends before"),
        ("ngram 3=2", "ngram 3=7", r"x:20: the header announces 7 3-grams, but there are 2"),
        ("ngram 3=2", "ngram 3=9999999999", r"x:6: the model is past the limits"),
        ("ngram 3=2", "", r"x:20: expected \\end"),
        ("-0.9 WIRD", "nan WIRD", r"x:9: expected a number"),
        ("-0.9 WIRD", "0.9 WIRD", r"x:9: 0.9 is too large"),
        ("-0.3 GRÜN </S>", "-0.3 BLAU </S>", r"x:18: 'BLAU' is not among the 1-grams"),
        ("-0.3 GRÜN </S>", "-0.3 ES WIRD", r"x:15: the 2-gram 'ES WIRD' is listed twice"),
        ("-0.3 GRÜN </S>", "-0.3 GRÜN", r"x:18: expected a log probability, 2 word"),
    ],
)
def test_arpa_errors_name_place_and_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_arpa(ARPA.replace(old, new), "x")


def assert_usable(model):
    assert np.isfinite(model.word_scores([list(model.index) * 2, ["?"]])).all()
    assert [len(level.grams) for level in model.levels()] == list(model.counts)


def test_fuzzed_arpa_is_read_or_refused():
    rng = np.random.default_rng(0)
    pieces = ARPA.replace("\n", " \n ").split(" ")
    strays = [*pieces, "", "", "-inf", "inf", "1e999", "٣", "<unk>", "0", "1=0", "3=0", "\\"]
    read = 0
    for _ in range(1500):
        changed = list(pieces)
        for place in rng.integers(len(pieces), size=rng.integers(1, 3)):
            changed[place] = strays[rng.integers(len(strays))]
        with suppress(InputError):
            assert_usable(parse_arpa(" ".join(changed), "x"))
            read += 1
    assert 50 < read < 1000


def test_fuzzed_compact_files_are_read_or_refused(with_classes, tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "a.ngram"
    save_ngram(with_classes, path)
    original = np.frombuffer(gzip.decompress(path.read_bytes()), np.uint8)
    refused = 0
    for _ in range(800):
        changed = original[: rng.integers(20, 20 * len(original))].copy()
        changed[rng.integers(14, len(changed))] = rng.choice([0, 1, 5, 255, *b'-9."[e'])
        path.write_bytes(changed.tobytes())
        try:
            assert_usable(load_ngram(path))
        except InputError:
            refused += 1
    assert 200 < refused < 800


def test_a_cut_off_or_newer_compact_file_is_named_as_such(model, tmp_path):
    path = tmp_path / "a.ngram"
    save_ngram(model, path)
    packed = path.read_bytes()
    path.write_bytes(packed[:-20])
    with pytest.raises(InputError, match="damaged or cut off"):
        load_ngram(path)
    path.write_bytes(gzip.decompress(packed).replace(b'"version": 1', b'"version": 2'))
    with pytest.raises(InputError, match="newer hybrid"):
        load_ngram(path)


def test_the_bundled_trigram_knows_german():
    german = load_ngram("de")
    assert (german.order, len(german.index)) == (3, 150_000)
    assert german.spelling("straße") == "Straße"
    good = german.log_probability(["ich", "habe", "keine", "zeit"])
    assert good > german.log_probability(["zeit", "keine", "habe", "ich"]) + 10
    assert bundled_ngram("ja") is None


def test_the_bundled_english_trigram_knows_english():
    english = load_ngram("en")
    assert english.spelling("monday") == "Monday"
    good = english.log_probability(["i", "have", "no", "time"])
    assert good > english.log_probability(["time", "no", "have", "i"]) + 10


def test_the_released_format_still_gives_the_same_scores():
    """Stored at release. Never remake it."""
    model = load_ngram(Path(__file__).parents[1] / "released" / "classes-1.ngram")
    scores = model.word_scores([["die", "tür", "wird", "rot"]])
    assert scores == pytest.approx([-1.294, -0.648, -1.241, -3.76, -1.347], abs=1e-3)
    assert model.spelling("tür") == "Tür"

"""`hybrid ngram` and `hybrid dictate`, on a synthetic recording."""

import numpy as np
import pytest
import soundfile
from support.cli import hybrid

from hybrid._files import bundled
from hybrid._manifest import read_manifest
from hybrid.audio._reading import SAMPLE_RATE, read_audio
from hybrid.language.ngram._ngram_files import load_ngram
from hybrid.language.text._words import tokenize
from hybrid.search.lattice._slf import read_slf

[SPOKEN] = (u for u in read_manifest(bundled("demos", "synthetic")) if u.path.stem == "licht")
WORDS = tokenize(SPOKEN.text)
OTHER_TEXT = (
    "Morgen regnet es in der Stadt. Wir gehen um 8 Uhr ins Kino!\nDas Bad ist nicht frei.\n"
)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ngram")
    (folder / "text.txt").write_text(f"{OTHER_TEXT}{SPOKEN.text}\n", encoding="utf-16")
    assert hybrid("ngram", folder / "text.txt", "-o", folder / "own.arpa.gz").status == 0
    return folder / "own.arpa.gz"


def test_a_model_from_a_users_text_has_its_spoken_words(model):
    ngram = load_ngram(model)
    assert [ngram.spelling(word) for word in ("kino", "acht", "das")] == ["Kino", "acht", "das"]


def test_texts_are_weighted_to_fit_held_out_text(tmp_path):
    for name, text in {"a": OTHER_TEXT, "b": "ganz was anderes", "c": "wir gehen ins Bad"}.items():
        (tmp_path / name).write_text(text)
    files = (tmp_path / "a", tmp_path / "b", "--held-out", tmp_path / "c")
    lines = hybrid("ngram", *files, "-o", tmp_path / "m.ngram").out.splitlines()
    assert float(lines[0].split()[-1]) > 0.7 > 0.3 > float(lines[1].split()[-1])
    assert "0.0% unknown" in lines[-1]


def test_a_text_without_words_is_refused(tmp_path):
    (tmp_path / "a.txt").write_text("--\n")
    outcome = hybrid("ngram", tmp_path / "a.txt", "-o", tmp_path / "m.arpa")
    assert (outcome.status, "a.txt: has no words" in outcome.err) == (1, True)
    assert not (tmp_path / "m.arpa").exists()


def test_dictation_gives_timed_words_alternatives_and_a_lattice(model, tmp_path):
    options = ("--lm", model, "--nbest", 3, "--lattices", tmp_path, "--json")
    outcome = hybrid("dictate", SPOKEN.path, tmp_path / "missing.wav", *options)
    heard, missing = outcome.objects
    assert (outcome.status, heard["status"], missing["status"]) == (1, "understood", "error")
    assert tokenize(heard["text"]) == WORDS
    assert "Licht" in heard["text"]
    assert all(w["start"] < w["end"] and 0 <= w["confidence"] <= 1 for w in heard["words"])
    assert len({each["text"] for each in heard["alternatives"]}) == 3
    assert {link.word for link in read_slf(tmp_path / "licht.slf").links} >= set(WORDS)


def test_a_vocabulary_may_bring_words_that_the_model_lacks(tmp_path):
    (tmp_path / "text.txt").write_text(OTHER_TEXT)
    hybrid("ngram", tmp_path / "text.txt", "-o", tmp_path / "m.arpa")
    (tmp_path / "words.txt").write_text("\n".join(WORDS).upper())
    options = ("--lm", tmp_path / "m.arpa", "--vocabulary", tmp_path / "words.txt", "--json")
    [heard] = hybrid("dictate", SPOKEN.path, *options).objects
    assert "licht" in tokenize(heard["text"])
    assert set(tokenize(heard["text"])) <= set(WORDS)


def test_a_penalty_trades_words_away(model):
    [heard] = hybrid("dictate", SPOKEN.path, "--lm", model, "--penalty", -100, "--json").objects
    assert len(heard["words"]) < len(WORDS)


def test_a_long_recording_is_split_at_its_pauses(model, tmp_path):
    pause = np.random.default_rng(0).normal(0, 1e-4, 11 * SAMPLE_RATE)
    soundfile.write(
        tmp_path / "long.wav", np.tile([*read_audio(SPOKEN.path), *pause], 2), SAMPLE_RATE
    )
    options = ("--lm", model, "--lattices", tmp_path, "--json")
    [heard] = hybrid("dictate", tmp_path / "long.wav", *options).objects
    assert tokenize(heard["text"]) == 2 * WORDS
    assert heard["words"][len(WORDS)]["start"] > 11
    assert len(list(tmp_path.glob("long-*.slf"))) >= 2


def test_silence_is_rejected(model, tmp_path):
    soundfile.write(tmp_path / "quiet.wav", np.zeros(SAMPLE_RATE), SAMPLE_RATE)
    [heard] = hybrid("dictate", tmp_path / "quiet.wav", "--lm", model, "--json").objects
    assert (heard["status"], heard["text"]) == ("rejected", "")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("--model", "ja"), 1, "no n-gram is bundled for 'ja'"),
        (("--lm", __file__), 1, "is not an n-gram model"),
        (("--lm-weight", "nan"), 2, "not a number"),
        (("--words", 5, "--vocabulary", "x"), 2, "not both"),
        (("other/licht.wav", "--lattices", "x"), 2, "share the lattice"),
    ],
)
def test_wrong_calls_name_their_cause(arguments, status, message):
    outcome = hybrid("dictate", SPOKEN.path, *arguments)
    assert outcome.status == status
    assert message in outcome.err

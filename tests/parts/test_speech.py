"""The functions give what the commands of their names give, for audio in any form."""

from dataclasses import asdict

import pytest
import soundfile
from support.cli import hybrid
from support.speech import DIGITS, DIGITS_TEXT, LIGHT, pcm

from hybrid import HybridError, align, dictate, spot


def test_spot():
    hits = spot(LIGHT, ["Küche", "das Licht", "Waschmaschine"])
    assert [hit.word for hit in hits] == ["das Licht", "Küche"]
    [printed] = hybrid("spot", LIGHT, "Küche", "das Licht", "Waschmaschine", "--json").objects
    assert [[*asdict(hit).values()] for hit in hits] == [[*h.values()] for h in printed["hits"]]
    assert spot(soundfile.read(LIGHT), "Küche") == spot(LIGHT.read_bytes(), "Küche") == hits[1:]


def test_align():
    words = align(DIGITS, "4 7 1 9")
    assert [word.word for word in words] == DIGITS_TEXT.split()
    assert [phone.phone for phone in words[3].phones][::2] == ["n", "n"]
    assert all(w.start == w.phones[0].start < w.phones[-1].end == w.end for w in words)
    [printed] = hybrid("align", DIGITS, "4 7 1 9", "--json").objects
    assert [(w.start, w.end) for w in words] == [(w["start"], w["end"]) for w in printed["words"]]
    later = align(pcm(1, DIGITS), DIGITS_TEXT, rate=16000)
    assert later[2].start == pytest.approx(words[2].start + 1, abs=0.06)


def test_dictate_splits_a_long_recording_and_sees_a_changed_vocabulary(tmp_path):
    words = tmp_path / "words.txt"
    words.write_text("\n".join([*DIGITS_TEXT.split(), "zwei", "drei"]))
    result = dictate(pcm(DIGITS, 19, DIGITS), rate=16000, vocabulary=words)
    assert result.text.lower() == f"{DIGITS_TEXT} {DIGITS_TEXT}"
    assert result.words[4].start > 20
    words.write_text("vier\nsieben\neins\n")
    assert "neun" not in dictate(DIGITS, vocabulary=words).text.lower()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spot("lost.wav", "Licht"), "lost.wav: no such file"),
        (lambda: spot(DIGITS, "vier", threshold=2), "not between 0 and 1"),
        (lambda: spot(DIGITS, []), "at least one keyword"),
        (lambda: spot([0.0] * 8000, "vier"), "need their rate"),
        (lambda: align(DIGITS, "Waschmaschine " * 40), "too short for these 40 words"),
        (lambda: align(DIGITS, "vier", model="lost.model"), "lost.model"),
        (lambda: dictate(b"", rate=16000), "no samples"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(HybridError, match=message):
        call()

"""The wake word, in synthetic speech of a voice that no model is trained on."""

from functools import cache

import numpy as np
import pytest
from py_nanotts import NanoTTS

from hybrid import HybridError, Recognizer
from hybrid.acoustic._model import load_model
from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import FrameScores
from hybrid.spotting._keywords import keyword_pronunciations
from hybrid.spotting._wake_word import WakeWord

ONE, OTHER = "vier sieben eins neun", "acht fünf zwei"


@pytest.fixture(scope="module")
def recognizer():
    return Recognizer("de/digits")


@cache
def said(part):
    """A sentence, or the seconds of a pause."""
    if not isinstance(part, str):
        return bytes(2 * round(16000 * part))
    return bytes(NanoTTS().speak(part, voice="de-DE"))


def heard(recognizer, *parts, wake="Computer", **options):
    chunks = [said(part) for part in (1, *parts, 1)]
    return list(recognizer.listen(chunks, 16000, wake=wake, **options))


@pytest.mark.parametrize(
    ("parts", "meanings"),
    [
        ((ONE,), []),
        ((f"Computer {ONE}",), ["4719"]),
        ((f"Computer, {ONE}", 1, OTHER), ["4719"]),
        ((f"Sag mal Computer {ONE}",), ["4719"]),
        (("Computer", 2, ONE, 1, OTHER), ["4719"]),
        (("Computer", 1, f"Computer {ONE}"), ["4719"]),
        (("Computer", 7, ONE), []),
        ((f"Kommode {ONE}", 1, f"Computer {OTHER}"), ["852"]),
    ],
)
def test_only_what_follows_the_wake_word_is_understood(recognizer, parts, meanings):
    assert [result.meaning for result in heard(recognizer, *parts)] == meanings


def test_a_clatter_does_not_use_the_wake_word_up(recognizer):
    time = np.arange(4000)
    knock = np.random.default_rng(0).normal(0, 5000, 4000) * np.exp(-time / 600)
    chunks = [*map(said, (1, "Computer", 1)), knock.astype(np.int16), *map(said, (1, ONE, 1))]
    assert [r.meaning for r in recognizer.listen(chunks, 16000, wake="Computer")] == ["4719"]


def test_times_count_from_the_stream_s_start(recognizer):
    (result,) = heard(recognizer, "hallo Computer", 0.1, ONE, wake="hallo Computer")
    begins = 1.1 + len(said("hallo Computer")) / 32000
    assert result.words[0].start == pytest.approx(begins, abs=0.2)


def test_interim_results_begin_with_the_wake_word(recognizer):
    call, *interims, final = heard(recognizer, OTHER, 1, "Computer", 1, ONE, interim=True)
    assert (call.status, call.text, final.meaning) == ("interim", "", "4719")
    assert interims and all(result.start >= call.end for result in interims)


def drawn_scores(model, *words):
    """Each word is a text with the posterior of its states, or a number of silent frames."""
    topology, frames = model.topology, []
    for word in words:
        if isinstance(word, int):
            frames += [(topology.chain([SILENCE])[0], 0.99)] * word
        else:
            phones = keyword_pronunciations(word[0], "de")[0]
            frames += [(state, word[1]) for state in topology.chain(phones) for _ in range(2)]
    states, sure = map(np.array, zip(*frames, strict=True))
    rest = np.outer((1 - sure) / topology.state_count, np.ones(topology.state_count))
    rest[np.arange(len(states)), states] += sure
    return FrameScores.from_likelihoods(np.log(rest), topology, model.frame_seconds)


def test_the_wake_word_is_the_first_one_even_if_a_later_one_is_clearer():
    model = load_model("de")
    scores = drawn_scores(model, 10, ("Computer", 0.6), ("den", 0.9), ("Computer", 0.9), 10)
    assert WakeWord("Computer", model).first_in(scores).start == 10


def test_within_an_utterance_the_wake_word_must_be_clearer():
    model = load_model("de")
    word, faint = WakeWord("Computer", model, 0.6), ("Computer", 0.4)
    assert word.first_in(drawn_scores(model, 10, faint, 10))
    assert not word.first_in(drawn_scores(model, 10, ("hallo", 0.9), faint, 10))
    assert word.first_in(drawn_scores(model, 10, ("hallo", 0.9), ("Computer", 0.9), 10))


def test_bad_and_weak_wake_words(recognizer, caplog):
    with pytest.raises(HybridError, match="no words"):
        recognizer.listen([], 16000, wake="?")
    with pytest.raises(HybridError, match="between 0 and 1"):
        recognizer.listen([], 16000, wake="Computer", wake_threshold=2)
    recognizer.listen([], 16000, wake="Max")
    assert "'Max' is so short" in caplog.text

"""Verdicts on made-up scores, in which it is known what was said, and on sounds without speech."""

from functools import cache, partial

import numpy as np
import pytest
from support.spoken import TOPOLOGY, spoken

from hybrid import Recognizer
from hybrid.confidence._acoustic_fit import FitMeter
from hybrid.confidence._judge import Judge
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.pipeline._registry import DECODERS, build_decoder
from hybrid.pipeline._results import make_result
from hybrid.search._decoding import Decoding
from hybrid.spotting._alignment import align
from hybrid.spotting._confidence import double_normalised

RULES = """
    order --> "schalte", ("mir" ; "sie")?, device:D, state:S ==> {device: D, state: S}.
    order --> "stell die Heizung auf", ("fünf" ==> 5 ; "zehn" ==> 10):N, "Grad" ==> {degrees: N}.
    order --> "stopp" ==> stop.
    device --> "das Licht" ==> light ; "die Heizung" ==> heating.
    state --> "an" ==> on ; "aus" ==> off.
"""
LIGHT_ON = {"device": "light", "state": "on"}


@cache
def parts(directives, decoder):
    grammar = grammar_from_text(directives + RULES)
    return grammar, partial(build_decoder(decoder, grammar, TOPOLOGY).decode, runners_up=2)


def understand(text, *, directives="", decoder="island", threshold=None):
    grammar, decode = parts(directives, decoder)
    scores = spoken(text, clarity=7.0)
    verdict = Judge(grammar, threshold=threshold).judge(scores, decode(scores), decode)
    return make_result(verdict, scores)


def test_a_clear_command_is_understood_word_by_word():
    result = understand("schalte das licht an")
    assert (result.meaning, result.reason, result.skipped) == (LIGHT_ON, None, ())
    assert min(result.confidence, *(word.confidence for word in result.words)) > 0.8


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("schalte das licht nicht an", "nicht"),
        ("schalte das licht niemals an", "niemals"),
        ("schalte das licht an morgen", "morgen"),
        ("schalte vielleicht das licht an", "vielleicht"),
        ("stell die heizung auf minus fünf grad", "minus"),
        ("schalte nie das licht an", "nie"),
    ],
)
def test_any_other_word_makes_the_result_partial_and_is_named(decoder, text, word):
    result = understand(text, decoder=decoder)
    assert (result.status, result.meaning, result.text.lower()) == ("partial", None, text)
    assert word in result.reason
    assert word not in result.alternatives[0].text.split()


def test_a_filler_must_sound_clearly_better_than_a_negation():
    assert understand("schalte sie das licht an").meaning == LIGHT_ON
    close = understand("schalte sie/nie das licht an")
    assert close.meaning is None
    assert "nie" in close.reason


def test_a_swapped_word_is_refused_and_named():
    result = understand("stell die heizung auf tausend grad")
    assert result.meaning is None
    assert 'sounded like "tausend"' in result.reason


@pytest.mark.parametrize("text", ["schalt das licht an", "schalte dem licht an"])
def test_another_form_of_a_word_is_no_rival(text):
    grammar, decode = parts("", "island")
    scores = spoken(text, clarity=7.0)
    _, evidence = Judge(grammar).examine(FitMeter(scores), decode(scores))
    assert max((rival.odds for rival in evidence.rivals), default=-1) < 0
    assert understand(text).meaning == LIGHT_ON


@pytest.mark.parametrize(
    ("text", "skipped"),
    [
        ("schalte das äh äh äh licht an", "äh"),
        ("schalte das licht an danke", "danke"),
        ("hallo schalte das licht an", "hallo"),
        ("schalte das _ schalte das licht an", "schalte das"),
        ("schalte _ schalte das licht an", "schalte"),
    ],
)
def test_harmless_speech_is_skipped_and_shown(text, skipped):
    result = understand(text)
    assert (result.meaning, [each.text for each in result.skipped]) == (LIGHT_ON, [skipped])


def test_a_start_that_is_not_repeated_is_not_skipped():
    assert understand("schalte nicht _ schalte das licht an").meaning is None


def test_a_grammar_extends_the_courtesy_words_or_drops_them():
    called, thanked = "computer schalte das licht an", "schalte das licht an danke"
    assert understand(called).status == "partial"
    assert understand(called, directives=':- courtesy("Computer").').meaning == LIGHT_ON
    assert understand(thanked, directives=":- no_courtesy.").status == "partial"


def test_a_courtesy_word_that_is_an_answer_is_never_skipped():
    answers = ':- start(order). order --> "ja" ==> true ; "nein" ==> false.'
    assert understand("nein", directives=answers).meaning is False
    assert understand("ja nein", directives=answers).status != "understood"


def test_the_threshold_moves_the_verdict_and_not_the_confidence():
    low, high = (understand("schalte das licht an", threshold=level) for level in (0, 1))
    assert (low.status, high.status) == ("understood", "rejected")
    assert low.confidence == high.confidence


def test_two_meanings_that_tie_get_one_half_at_most():
    twins = ':- start(order). order --> "Seite" ==> page ; "Saite" ==> string.'
    result = understand("seite", directives=twins, threshold=0.6)
    assert result.confidence <= 0.5
    assert result.reason.startswith("could not tell")
    same = ':- start(order). order --> ("Seite" ; "Saite") ==> page.'
    assert understand("seite", directives=same).confidence > 0.8


def test_the_fit_of_words_is_their_double_normalised_posterior():
    grammar, decode = parts("", "island")
    scores = spoken("schalte das licht an", clarity=3.0)
    words = decode(scores).words
    expected = double_normalised(scores, align(scores, [grammar.pronounce(w.word) for w in words]))
    assert FitMeter(scores).fit(words, ()).own_scores == pytest.approx(expected, abs=1e-4)


def test_pieces_that_were_said_are_partial_and_other_speech_is_rejected():
    pieces = understand("die heizung das licht")
    assert pieces.status == "partial"
    assert [island.meaning for island in pieces.islands] == ["heating", "light"]
    assert understand("kartoffelsuppe").status == "rejected"


def test_silence_is_no_speech():
    grammar, decode = parts("", "island")
    assert understand("_ _").reason == "no speech was heard"
    empty = spoken("_").part(slice(0))
    assert Judge(grammar).judge(empty, Decoding(), decode).status == "rejected"


@pytest.mark.parametrize("grammar", ["de/digits", "de/home", "en/coffee"])
def test_nothing_is_understood_in_beeps_clicks_and_bursts(grammar):
    recognizer, rng = Recognizer(grammar), np.random.default_rng(1)
    time = np.arange(24_000) / 16_000
    gate = (time % 0.6 > 0.3) * 0.3
    clicks = (rng.random(len(time)) < 3e-4) * 0.8
    for sound in (gate * np.sin(2 * np.pi * 330 * time), gate * rng.normal(size=len(time)), clicks):
        assert recognizer.understand(sound, 16_000).status == "rejected"

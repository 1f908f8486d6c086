"""Dictation with the bundled German lexicon and trigram, on made-up scores."""

import logging
from dataclasses import replace

import numpy as np
import pytest
from support import made_up

from hybrid._errors import HybridError
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.search._tuning import DICTATION
from hybrid.search.two_pass._dictation import DictationDecoder


def hear(decoder, text, **how):
    phones = [phone for word in text.split() for phone in load_lexicon("de").pronounce(word)[0]]
    rng = np.random.default_rng(0)
    return decoder.decode(made_up.speech(rng, decoder.network.topology, phones, **how)).best


@pytest.fixture(scope="module")
def topology():
    return made_up.topology(np.random.default_rng(0), PHONE_SETS["de"], states=2)


def test_the_trigram_tells_homophones_apart_and_spells_them(topology):
    words = ["ich", "weiß", "dass", "das", "ist", "isst", "meer", "mehr", "blau", "viel", "fiel"]
    decoder = DictationDecoder(topology, "de", vocabulary=words)
    said = hear(decoder, "ich weiß das dass mehr blau isst")
    assert said.text == "ich weiß dass das Meer blau ist"


def test_a_word_outside_the_trigram_is_heard(topology):
    decoder = DictationDecoder(topology, "de", vocabulary=["die", "tür", "klemmt", "zorbelung"])
    assert hear(decoder, "die zorbelung klemmt").text == "die zorbelung klemmt"


def test_confidence_falls_where_a_rival_sounds_the_same(topology):
    decoder = DictationDecoder(
        topology,
        "de",
        vocabulary=["blumen", "rad", "rat"],
        tuning=replace(DICTATION, ngram_weight=0),
    )
    sure, torn = hear(decoder, "blumen rat").words
    assert (sure.confidence, torn.confidence) == pytest.approx((1, 0.5), abs=0.02)


def test_size_keeps_the_likeliest_words(topology):
    words = DictationDecoder(topology, "de", size=30).network.language.words
    assert len(words) == 30
    assert {"die", "und", "nicht"} < set(words)


def test_words_with_no_pronunciation_are_named(caplog):
    topology = made_up.topology(np.random.default_rng(0), PHONE_SETS["ja"])
    with caplog.at_level(logging.WARNING, "hybrid"):
        DictationDecoder(topology, "ja", vocabulary=["ねこ", "犬"])
    assert "犬" in caplog.text
    with pytest.raises(HybridError, match="no word to dictate has a pronunciation"):
        DictationDecoder(topology, "ja", vocabulary=["犬"])

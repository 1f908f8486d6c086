import unicodedata

import pytest

from hybrid.language.text._numbers import number_words
from hybrid.language.text._words import normalise, spoken_words, tokenize


def test_normalising_keeps_sharp_s_and_composes_umlauts():
    assert normalise(unicodedata.normalize("NFD", "Dreißig GRÜN")) == "dreißig grün"


def test_tokens():
    text = "„Wie geht’s?“ – Das E-Mail-Pro\u00adgramm, 21 …"
    assert tokenize(text) == ["wie", "geht's", "das", "e", "mail", "programm", "21"]


@pytest.mark.parametrize(
    ("text", "language", "spoken"),
    [
        ("z. B. 21,5 %", "de", "zum beispiel einundzwanzig komma fünf prozent"),
        ("1984 oder 2.001", "de", "neunzehnhundertvierundachtzig oder zweitausendeins"),
        ("007 mp3", "de", "null null sieben mp drei"),
        ("2000001", "de", "zwei millionen eins"),
        (
            "Mr. X, 1905: 1,234,000",
            "en",
            "mister x nineteen oh five one million two hundred thirty four thousand",
        ),
    ],
)
def test_spoken_words(text, language, spoken):
    assert spoken_words(text, language) == spoken.split()


def test_one_is_ein_before_a_scale():
    assert number_words(101_101, "de") == ["einhunderteintausendeinhunderteins"]

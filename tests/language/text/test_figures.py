"""The one reader of numbers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid.language.text._numbers import is_numeral, number_words, ways_of_cardinal
from hybrid.language.text._words import spoken_words, ways_to_say

GERMAN = {
    "21 ℃": "einundzwanzig grad",
    "Temperatur -5 Grad": "temperatur minus fünf grad",
    "−0,5 °C und +3": "minus null komma fünf grad und plus drei",
    "Raum-3, Lampe 1-2": "raum drei lampe eins zwei",
    "am 3. Mai": "am dritten mai",
    "der 21. März": "der einundzwanzigste märz",
    "2. Stock": "zweiter stock",
    "Kanal 3.": "kanal drei",
    "Es waren 3. Dann 4": "es waren drei dann vier",
    "am 24.12.2024": "am vierundzwanzigsten dezember zweitausendvierundzwanzig",
    "vom 1.5. an": "vom ersten mai an",
    "1989-11-09": "neunter november neunzehnhundertneunundachtzig",
    "Version 1.5.": "version eins komma fünf",
    "V1.5": "v eins punkt fünf",
    "um 8:40 Uhr": "um acht uhr vierzig",
    "7.30 Uhr, 1:05, 12:00": "sieben uhr dreißig ein uhr fünf zwölf uhr",
    "3:2": "drei zwei",
    "4,10 €": "vier euro zehn",
    "€ 1, 0,50 Euro, 1.200,- €": "ein euro fünfzig cent eintausendzweihundert euro",
    "1 Stunde und 1 %": "eine stunde und ein prozent",
    "1/2": "ein halb",
    "0,125": "null komma eins zwei fünf",
}
ENGLISH = {
    "-5°C": "minus five degrees celsius",
    "the 2nd floor, 21st": "the second floor twenty first",
    "May 3, 1984": "may third nineteen eighty four",
    "you may 3": "you may three",
    "4 July": "fourth of july",
    "8:40, 8:05, 8:00": "eight forty eight oh five eight o'clock",
    "at 7 p.m. or 6:30am": "at seven p m or six thirty a m",
    "$4.10": "four dollars and ten cents",
    "$1 or £0.01": "one dollar or one penny",
    "$2.5": "two point five dollars",
    "3.14": "three point one four",
    "5 apples": "five apples",
}


@pytest.mark.parametrize(
    ("text", "language", "spoken"),
    [(text, "de", said) for text, said in GERMAN.items()]
    + [(text, "en", said) for text, said in ENGLISH.items()],
)
def test_the_usual_reading(text, language, spoken):
    assert " ".join(spoken_words(text, language)) == spoken


@pytest.mark.parametrize(
    ("text", "language", "others"),
    [
        ("2. Stock", "de", "zweite stock, zweiten stock, zweites stock, zweitem stock"),
        ("am 3.5.", "de", "am dritten fünften"),
        ("120", "de", "hundertzwanzig"),
        ("8:40", "de", "acht vierzig"),
        ("Licht 1", "de", ""),
        ("im 2.OG", "de", "im zwei og"),
        ("0,50 €", "de", "null komma fünf null euro, null komma fünfzig euro"),
        ("Tor 3/4", "de", "tor dreiviertel, tor drei vier"),
        ("at 5 pm", "en", "at five o'clock p m, at five pm, at five o'clock pm"),
        ("100", "en", "a hundred, hundred"),
    ],
)
def test_the_other_readings(text, language, others):
    assert ", ".join(map(" ".join, ways_to_say(text, language)[1:])) == others


@given(st.integers(1, 999_999), st.sampled_from(["de", "en"]))
def test_every_number_is_known_as_a_numeral(number, language):
    ways = [way for way in ways_of_cardinal(number, language) if way[0] != "a"]
    assert all(is_numeral("".join(way), language) for way in ways)


@given(st.integers(1, 9), st.integers(1, 9), st.sampled_from(["de", "en"]))
def test_two_digits_are_no_numeral(first, second, language):
    words = number_words(first, language) + number_words(second, language)
    assert not is_numeral("".join(words), language)


@given(st.text("0123456789٣,.:/-+€$° Uhramp", max_size=25), st.sampled_from(["de", "en"]))
def test_no_figure_is_left_unspoken(text, language):
    ways = ways_to_say(text, language)
    assert list(ways[0]) == spoken_words(text, language)
    assert not any(letter.isdecimal() for way in ways for word in way for letter in word)
    assert all(ways) or not any(map(str.isdecimal, text))

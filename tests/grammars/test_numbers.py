"""The ready-made rules for numbers, ranges, ordinals, times of day and durations."""

from functools import cache
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid._errors import InputError
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.language.grammar.checks._checks import check
from hybrid.language.text._words import ways_to_say
from hybrid.parsing._parser import parse, parse_text
from hybrid.parsing.generating._generation import generate

LANGUAGES = pytest.mark.parametrize("language", ["de", "en"])
LIBRARIES = ("numbers", "cardinals", "ordinals", "times")
KINDS = ("number", "ordinal", "time_of_day", "duration", "percentage")


@cache
def all_libraries(language):
    """In one grammar, which shows that their names do not collide."""
    includes = "".join(f":- include('{language}/{name}').\n" for name in LIBRARIES)
    rules = "".join(f"s --> [{kind.replace('_', '')}], {kind}.\n" for kind in KINDS)
    return grammar_from_text(includes + rules)


def meaning(language, kind, text):
    best = parse_text(all_libraries(language), f"{kind.replace('_', '')} {text}")
    return best and best.meaning


@LANGUAGES
def test_the_libraries_have_no_slips(language):
    assert [each for each in check(all_libraries(language)) if each.kind != "unknown word"] == []


@LANGUAGES
@given(number=st.integers(-999_999, 999_999) | st.integers(0, 1200), tenths=st.integers(0, 9))
def test_numbers_mean_their_value(language, number, tenths):
    point = "," if language == "de" else "."
    written = f"{number:,}".replace(",", "." if language == "de" else ",")
    assert meaning(language, "number", written) == number
    assert meaning(language, "number", f"{written}{point}0{tenths}") == float(f"{number}.0{tenths}")


def test_ordinals_mean_their_number():
    for number in range(1, 101):
        for language, written in (("de", f"{number}. Mal"), ("en", f"{number}th time")):
            for way in ways_to_say(written, language):
                assert meaning(language, "ordinal", " ".join(way[:-1])) == number, way


@given(st.integers(0, 23), st.integers(0, 59))
def test_written_times_mean_themselves(hour, minute):
    time = {"hour": hour, "minute": minute}
    assert meaning("de", "time_of_day", f"{hour}:{minute:02} Uhr") == time
    english = f"{hour % 12 or 12}:{minute:02} {'am' if hour < 12 else 'p.m.'}"
    assert meaning("en", "time_of_day", english) == time


@pytest.mark.parametrize(
    ("language", "text", "time"),
    [
        ("de", "halb acht", (7, 30)),
        ("de", "halb eins", (12, 30)),
        ("de", "halb eins nachts", (0, 30)),
        ("de", "Viertel nach drei nachmittags", (15, 15)),
        ("de", "fünf vor halb sieben", (6, 25)),
        ("de", "abends um zehn vor zwölf", (23, 50)),
        ("de", "dreiviertel neun", (8, 45)),
        ("de", "ein Uhr mittags", (13, 0)),
        ("de", "25 Uhr", None),
        ("en", "half past seven", (7, 30)),
        ("en", "a quarter to one p m", (12, 45)),
        ("en", "ten to twelve p m", (11, 50)),
        ("en", "ten to midnight", (23, 50)),
        ("en", "18:30", (18, 30)),
        ("en", "eight sixty", None),
    ],
)
def test_spoken_times(language, text, time):
    expected = time and {"hour": time[0], "minute": time[1]}
    assert meaning(language, "time_of_day", text) == expected


@pytest.mark.parametrize(
    ("text", "duration"),
    [
        ("an hour and 5 minutes", {"hours": 1, "minutes": 5}),
        ("half an hour", {"minutes": 30}),
        ("two and a half minutes", {"seconds": 150}),
        ("an hour and a half", {"minutes": 90}),
        ("a hundred and twenty seconds", {"seconds": 120}),
    ],
)
def test_english_durations(text, duration):
    assert meaning("en", "duration", text) == duration


@LANGUAGES
@pytest.mark.parametrize(
    "limits", [(0, 100, 1), (-20, 40, 5), (950, 2050, 1), (7, 3_000_000, 6007)]
)
def test_a_range_has_its_numbers_and_no_others(language, limits):
    grammar = grammar_from_text(f":- language({language}). :- range(n, {str(limits)[1:]}. s --> n.")
    numbers = range(limits[0], limits[1] + 1, limits[2])
    for number in (*numbers[:: len(numbers) // 25 + 1], numbers[-1]):
        assert parse_text(grammar, str(number)).meaning == number
    assert not parse_text(grammar, str(numbers[-1] + limits[2]))
    for words in islice(generate(grammar), 40):
        assert parse(grammar, words).meaning in numbers


@pytest.mark.parametrize(
    ("language", "limits", "said"),
    [
        ("en", "1000, 6500, 100", {"twenty seven hundred": 2700, "sixty six hundred": None}),
        ("en", "0, 1520", {"fifteen hundred and twenty": 1520, "fifteen hundred thirty": None}),
        ("de", "0, 9999", {"neunzehnhundertvier": 1904, "elfhundert": 1100, "zehnhundert": None}),
    ],
)
def test_a_range_takes_numbers_said_in_hundreds(language, limits, said):
    grammar = grammar_from_text(f":- language({language}). :- range(n, {limits}). s --> n.")
    assert {text: (best := parse_text(grammar, text)) and best.meaning for text in said} == said


def test_a_range_with_halves_and_before_a_noun():
    grammar = grammar_from_text(
        ':- range(level, 0, 2, 0.5). s --> "Stufe", level ; level(counted), "Minute".'
    )
    said = ["Stufe 1,5", "Stufe 2", "eine Minute", "Stufe eine", "Stufe 1,2", "Stufe 2,5"]
    parses = [parse_text(grammar, text) for text in said]
    assert [best and best.meaning for best in parses] == [1.5, 2, 1, None, None, None]


@pytest.mark.parametrize("limits", ["5, 1", "0, 5, 0", "0, 99999999", "a, b", "0, 1, 1, 1"])
def test_bad_ranges(limits):
    with pytest.raises(InputError, match=r"1:4: .*range"):
        grammar_from_text(f":- range(n, {limits}). s --> n.")

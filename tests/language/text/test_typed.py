"""Typed text as a lattice, and the forms of names from lists."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid.language.lexicon._names import name_forms
from hybrid.language.text._typed import typed_lattice


def readings(text, vocabulary="", language="de", compounds=False):
    arcs = typed_lattice(text, language, set(vocabulary.split()), compounds=compounds)
    paths = {0: [()]}
    for arc in sorted(arcs):
        paths.setdefault(arc.end, []).extend((*path, arc.word) for path in paths[arc.start])
    return {" ".join(path) for path in paths[max(paths)]}


def test_the_grammar_chooses_the_form_of_one():
    assert readings("1 Stunde", "eins eine stunde") == {"eins stunde", "eine stunde"}


@pytest.mark.parametrize(
    ("text", "vocabulary", "spoken"),
    [
        ("21,05°C", "einundzwanzig", "einundzwanzig komma null fünf grad"),
        ("-3 %", "drei", "minus drei prozent"),
        ("Raum-3", "drei", "raum drei"),
        ("2.700K", "zwei zweitausend siebenhundert", "zweitausend siebenhundert k"),
        ("1200", "eintausend zweihundert", "eintausend zweihundert"),
        ("42", "vier zwei", "vier zwei"),
        ("42", "vier zwei zweiundvierzig", "zweiundvierzig"),
        ("42", "", "zweiundvierzig"),
    ],
)
def test_german_numbers(text, vocabulary, spoken):
    assert readings(text, vocabulary) == {spoken}


@pytest.mark.parametrize(
    ("text", "vocabulary", "others"),
    [
        ("fünf und vierzig", "fünf und vierzig fünfundvierzig", {"fünfundvierzig"}),
        ("dreihundertzwölf", "dreihundert zwölf", {"dreihundert zwölf"}),
        ("zwei hundert und eins", "zweihundert und eins", {"zweihundert und eins"}),
        ("zweitausend", "zwei tausend zweitausend", {"zwei tausend"}),
        ("vier zehn", "vier zehn vierzehn", {"vierzehn"}),
        ("zwei drei", "zwei drei zweidrei", set()),
    ],
)
def test_numerals_joined_or_apart(text, vocabulary, others):
    assert readings(text, vocabulary) == {text, *others}


def test_english_numbers():
    assert readings("1,021.5", language="en") == {"one thousand twenty one point five"}


def test_only_unknown_words_are_respelled():
    assert "grüße" in readings("Gruesse", "grüße")
    assert readings("Masse", "masse maße") == {"masse"}


def test_compounds_are_split_on_request():
    assert readings("Badlicht", "bad licht") == {"badlicht"}
    assert readings("Badlicht", "bad licht", compounds=True) == {"badlicht", "bad licht"}
    assert readings("Teetimer", "timer", compounds=True) == {"teetimer", "tee timer"}


@given(st.text("0123456789٣²,.-−%° aeusSßİ", max_size=30), st.sampled_from(["de", "en", "ja"]))
def test_every_arc_lies_on_a_path(text, language):
    arcs = typed_lattice(text, language, {"eins", "ein", "ä", "au", "aus"}, compounds=True)
    starts, ends = {arc.start for arc in arcs}, {arc.end for arc in arcs}
    assert all(arc.start < arc.end and arc.word for arc in arcs)
    assert not arcs or (starts - ends, ends - starts) == ({0}, {max(ends)})


@pytest.mark.parametrize(
    ("name", "form", "words"),
    [
        ("Wohnzimmer", "genitive", "wohnzimmers"),
        ("Erdgeschoss", "genitive", "erdgeschosses"),
        ("Rollo links", "genitive", "rollos links"),
        ("Licht 2", "genitive", "lichts zwei"),
        ("Kleines Bad", "base", "kleine bad"),
        ("Kleines Bad", "oblique", "kleinen bad"),
        ("Vorhänge", "oblique", "vorhängen"),
        ("Küche", "linking", "küchen"),
        ("München", "adjective", "münchner"),
    ],
)
def test_names_inflect(name, form, words):
    assert (form, tuple(words.split())) in name_forms(name, "de")


def test_names_that_do_not_inflect():
    assert name_forms("Haustür", "de") == [("base", ("haustür",))]
    assert name_forms("Desk Lamp", "en") == [("base", ("desk", "lamp"))]

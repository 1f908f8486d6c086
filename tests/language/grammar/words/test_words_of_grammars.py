"""A grammar's language, the pronunciations that it gives, and the figures in it."""

import logging
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.speech import DIGITS

from hybrid import Recognizer
from hybrid._errors import InputError
from hybrid.language.grammar import _loading
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.language.text._words import spoken_words
from hybrid.parsing._parser import parse, parse_text

RELEASED = Path(__file__).parents[1] / "importers/released"
SHOW_ME = (("S", "aU", "m", "i:"),)


def load(folder, name, text, **options):
    (folder / name).write_text(text, encoding="utf-8")
    (folder / "g.voca").write_text("% W\nradio")
    return load_grammar(folder / name, **options)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.txt", "# language: en\nradio"),
        ("g.cfg", "# Language: English\nS -> 'radio'"),
        ("g.grammar", "# language: en-GB\nS : W"),
        ("g.gram", "// language: en\npublic <s> = radio;"),
        ("g.gram", "// first\n#JSGF V1.0 UTF-8 en;\ngrammar g; public <s> = radio;"),
        ("g.ini", "# language: en\n[A]\nradio"),
        ("g.yaml", "language: en\nintents: {A: {data: [{sentences: [radio]}]}}"),
        ("g.dcg", ":- language(en). s --> [radio]."),
    ],
)
def test_every_format_states_its_language(tmp_path, caplog, name, text):
    caplog.set_level(logging.INFO, "hybrid")
    assert load(tmp_path, name, text, model_language="de").language == "en"
    assert not caplog.text
    with pytest.raises(InputError, match="is for the language 'en', not 'de'"):
        load_grammar(tmp_path / name, language="de")


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("start\nstop", "English"),
        ("go to channel 1", "English"),
        ("yes\nno", "English"),
        ("Start\nStopp", "German"),
        ("ja\nnein", "German"),
        ("Licht an\nLicht aus\nRadio stop", "German"),
        ("はい", "Japanese"),
    ],
)
def test_a_guess_is_announced(tmp_path, caplog, text, language):
    caplog.set_level(logging.INFO, "hybrid")
    load(tmp_path, "g.txt", text)
    assert f"the words are taken for {language}" in caplog.text


def test_the_option_or_the_model_decides(tmp_path):
    assert load(tmp_path, "g.dcg", "s --> [turn], [left].").language == "en"
    assert load_grammar(tmp_path / "g.dcg", language="de", model_language="en").language == "de"
    (tmp_path / "p.txt").write_text("Kanal 2")
    assert Recognizer(tmp_path / "p.txt", model="en").parse("Kanal two").meaning == "Kanal 2"


def test_a_language_without_a_lexicon_loads_with_a_warning(tmp_path, caplog):
    grammar = load(tmp_path, "g.gram", "#JSGF V1.0 UTF-8 fr; grammar g; public <s> = bonjour;")
    assert parse_text(grammar, "bonjour") and "no lexicon for 'fr'" in caplog.text


def test_one_line_gives_a_pronunciation(tmp_path):
    grammars = [
        load_grammar(RELEASED / "prolog-1.pl"),
        load(tmp_path, "g.txt", "# pronounce: Xiaomi = /S aU m i:/\nXiaomi an"),
        load_grammar("de/home", lists=RELEASED / "lists-1.json"),
        grammar_from_text(
            ":- list(n). s --> n.",
            lists={"n": [{"text": "Xiaomi 2", "pronounce": {"Xiaomi": "schau mi"}}]},
        ),
    ]
    assert [grammar.pronounce("xiaomi") for grammar in grammars] == [SHOW_ME] * 4


def test_the_forms_of_a_name_follow_its_pronunciation():
    lists = {"n": [{"text": "Xiaomi", "pronounce": "schau mi"}]}
    grammar = grammar_from_text(":- list(n(form)). s --> n(_).", lists=lists)
    assert grammar.pronounce("xiaomis") == ((*SHOW_ME[0], "s"),)


def test_a_given_pronunciation_is_what_is_heard(tmp_path):
    (tmp_path / "g.dcg").write_text(
        ':- language(de). :- pronounce(qx, "sieben eins"). s --> [vier], ([qx] ; [acht]), [neun].'
    )
    recognizer = Recognizer(tmp_path / "g.dcg")
    assert recognizer.understand(DIGITS).text == "vier qx neun"
    assert recognizer.guessed_words == ()


def test_a_bad_pronunciation(tmp_path, caplog):
    with pytest.raises(InputError, match="1:4: 'ʃ' is not a phone"):
        grammar_from_text(':- pronounce(a, "/ʃ/"). s --> [a].')
    load(tmp_path, "g.txt", "# pronounce: with care\nhallo")
    assert "g.txt:1: this line is passed over" in caplog.text


@pytest.mark.parametrize(
    ("body", "typed", "text"),
    [
        ('"Kanal", ([1] ; [2])', "Kanal zwei", "Kanal 2"),
        ("([2] ; [zwei])", "zwei", "zwei"),
        ("([zwei] ; [2])", "2", "2"),
        ('("-5" ; "5"), "Grad"', "minus fünf Grad", "-5 Grad"),
        ('("-5" ; "5"), "Grad"', "fünf Grad", "5 Grad"),
        ('"im", ("1." ; "2."), "Stock"', "im zweiten Stock", "im 2. Stock"),
        ('"um 8:40 Uhr"', "um acht Uhr vierzig", "um acht Uhr vierzig"),
        ('"E-Mail", [mp3]', "E Mail MP drei", "E-Mail mp3"),
        ("[2], [auf], [fünfzig]", "2 auf 50", "2 auf fünfzig"),
    ],
)
def test_figures_in_rules_are_typed_as_they_are_spoken(body, typed, text):
    assert parse_text(grammar_from_text(f"s --> {body}."), typed).text == text


def test_figures_in_rules_are_heard_as_they_are_spoken():
    grammar = grammar_from_text('s --> "-5" ; "5" ; "100" ; "um 8:40 Uhr".')
    assert len(grammar.pronounce("-5")[0]) > len(grammar.pronounce("5")[0])
    assert len(grammar.pronounce("100")) == 2
    assert parse(grammar, ["um", "acht", "uhr", "vierzig"])


PIECES = [
    *"am der Mai May Uhr Stock Grad Euro pm V ß İ x's".split(),
    *"und hundert vierzig fünf twenty one ein".split(),
    *"0 1 2 5 07 21 100 1984 2024 1000000 -5 +3 3. 2nd 1,5 1.5 1.200 8:40 7.30 4,10 1/2".split(),
    *"24.12. 3.5.2024 € $ % ° , . - & z.B.".split(),
]
LINES = st.lists(st.tuples(st.sampled_from(PIECES), st.sampled_from([" ", " ", ""])), max_size=5)


@given(st.lists(LINES, min_size=1, max_size=8), st.sampled_from(["de", "en"]))
def test_every_line_of_a_phrase_list_parses_with_that_list(tmp_path_factory, drawn, language):
    lines = ["hallo", *("".join(map("".join, pieces)).strip() for pieces in drawn)]
    said = {line: spoken_words(line, language) for line in lines if spoken_words(line, language)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_loading, "cached", lambda kind, content, build: build())
        phrases = load(tmp_path_factory.mktemp("list"), "g.txt", "\n".join(said), language=language)
    entries = grammar_from_text(
        f":- language({language}). :- list(n). s --> n.", lists={"n": [*said]}
    )
    for line, words in said.items():
        for best in (parse_text(phrases, line), parse(phrases, words), parse_text(entries, line)):
            assert best and said[best.meaning] == words, line

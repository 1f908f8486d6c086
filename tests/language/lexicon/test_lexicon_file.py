import random
import unicodedata
from pathlib import Path

import pytest

from hybrid._errors import InputError
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.language.lexicon._headwords import add_headword
from hybrid.language.lexicon._lexicon import Lexicon, load_lexicon
from hybrid.language.lexicon._lexicon_file import Headword, read_entry
from hybrid.language.lexicon._word_forms import show_term

ENTRIES = """\
# made-up words
Zorb       noun masc plural=Zörbe /ts O 6 b/
Flinse     noun fem class=device
Krawuttke  name surname
an|pingen  verb valency=accusative   # separable
schwiemen  verb past=schwomm participle=geschwommen sein
blorfieren verb
smörf      adjective
dalli      command({fast, now}, _, 2)  lemma=schnell cost=1.5 /d a l i:/
Ich        noun neut
"""


def load(tmp_path, text, encoding="utf-8", language="de"):
    path = tmp_path / "my.lex"
    path.write_bytes(text.encode(encoding))
    return load_lexicon(language, [path])


ACCUSATIVE = "{accusative,ambitransitive,transitive}"


@pytest.fixture(scope="module")
def lexicon(tmp_path_factory):
    return load(tmp_path_factory.mktemp("lexicon"), ENTRIES)


@pytest.mark.parametrize(
    ("word", "category"),
    [
        ("Zörben", "noun(dat, pl, masc, default)"),
        ("Flinsen", "noun({acc,dat,gen,nom}, pl, fem, device)"),
        ("Küchenflinse", "noun({acc,dat,gen,nom}, sg, fem, device)"),
        ("Krawuttkes", "name(gen, _, surname)"),
        ("angepingt", f"verb(participle, {ACCUSATIVE}, haben, none)"),
        ("pingst", f"verb(fin(2, sg, pres, ind), {ACCUSATIVE}, haben, an)"),
        ("schwömmest", "verb(fin(2, sg, past, subj), default, sein, none)"),
        ("blorfiert", "verb(participle, default, haben, none)"),
        ("smörfsten", "adjective(en, sup)"),
        ("dalli", "command({fast,now}, _, 2)"),
        ("Ich", "noun({acc,dat,nom}, sg, neut, default)"),
    ],
)
def test_one_line_gives_every_form(lexicon, word, category):
    assert (word, category) in [(f.spelling, show_term(f.category)) for f in lexicon.analyse(word)]


def test_given_phones_inflect_and_the_bundled_lexicon_stays(lexicon):
    assert lexicon.pronounce("zorb")[0] == ("ts", "O", "6", "p")
    assert {"zörbe", "pingt", "anpingt", "dalli"} < set(lexicon.user_words())
    assert lexicon.knows("zorbs") and not load_lexicon("de").knows("zorbs")
    assert lexicon.fingerprint != load_lexicon("de").fingerprint


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_however_it_was_saved(tmp_path, encoding):
    text = "\r\nSmörf\tnoun\tmasc\r\n"
    text = text if encoding == "cp1252" else unicodedata.normalize("NFD", text)
    assert load(tmp_path, text, encoding).analyse("smörfe")[0].lemma == "Smörf"


def test_the_manual_s_example_loads(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/reference/lexicon.md").read_text(encoding="utf-8")
    example = manual.partition("## Your own words")[2].split("```")[1]
    assert {"zörben", "angepingt", "schwomm"} < set(load(tmp_path, example).user_words())


def test_an_edited_file_is_read_again(tmp_path):
    for phones in ("L AA T EY", "L AE T IY"):
        lexicon = load(tmp_path, f"latte drink /{phones}/", language="en")
        assert lexicon.pronounce("latte")[0] == tuple(phones.split())


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("Zorb", 5, "expected a category"),
        ("Zorb Noun masc", 6, "in lower case"),
        ("Zorb noun", 6, "needs its gender"),
        ("Zorb noun male", 11, "one of: masc fem neut"),
        ("Zorb noun masc plural=", 16, "needs a value"),
        ("Zorb noun masc plural=-e", 16, "whole word forms"),
        ("Zorb noun masc genitive=Zurbs", 16, "the genitive must be"),
        ("Zorb name /ts O R b/", 11, "'R' is not a phone"),
        ("Zorb name /ts O", 11, "between two slashes"),
        ("zorb verb", 1, "infinitive"),
        ("zorben verb participle=geen", 1, "too short"),
        ("E-Zorb name", 1, "one word"),
        ("zorb f(a b)", 10, "expected ',' or ')'"),
        ("zorb f cost=nan", 8, "must be a number"),
        ("zorb " + "f(" * 5000, 48, "nest at most"),
        ("z" * 101 + " name", 1, "at most 100 letters"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_name_place_and_cause(tmp_path, line, column, cause):
    with pytest.raises(InputError) as caught:
        load(tmp_path, f"# first\n{line}\n")
    assert (caught.value.line, caught.value.column) == (2, column)
    assert cause in caught.value.cause


def test_mangled_entries_load_or_are_refused():
    lexicon, rng = Lexicon("de"), random.Random(0)
    lines = [line.partition("#")[0] for line in ENTRIES.splitlines()[1:]]
    pieces = [*"(){},|/=_'-² \tßİ東1en", "none", "te", "ge", " superlative=", " present=", " past="]
    accepted = 0
    for _ in range(3000):
        line = rng.choice(lines)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(line) + 1)
            line = line[:at] + rng.choice(["", *pieces]) + line[at + rng.randint(0, 6) :]
        try:
            entry = read_entry(line or "x", "de", "my.lex", 1)
            stems = []
            if isinstance(entry, Headword):
                stems = add_headword(entry, lexicon.morphology, lexicon.pronouncer.canonical)
        except InputError as error:
            assert error.line == 1 and 1 <= error.column <= len(line) + 2
            continue
        accepted += 1
        for stem in stems:
            for form in lexicon.morphology.generate(stem, min(stem.uses)):
                assert stem.phones and set(form.phones) <= set(PHONE_SETS["de"]), line
    assert 100 < accepted < 2900

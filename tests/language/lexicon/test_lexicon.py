import gzip
import pickle
import random
from collections import Counter

import pytest
from support.cli import hybrid

from hybrid._files import bundled
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.lexicon._stems import read_stem, show_stem
from hybrid.language.lexicon._word_forms import show_term
from hybrid.language.text._numbers import number_words
from hybrid.language.text._tables import table_lines
from hybrid.language.text._words import tokenize


@pytest.fixture(scope="module")
def lexicon():
    return load_lexicon("de")


def spellings(forms, kind):
    return {form.spelling for form in forms if form.kind == kind}


@pytest.mark.parametrize(
    ("word", "lemma", "parts", "category"),
    [
        ("HÄUSERN", "Haus", "Häus ern", "noun(dat, pl, neut"),
        ("studenten", "Student", "Student en", "noun({acc,dat,gen}, sg, masc"),
        ("angerufen", "anrufen", "an ge ruf en", "verb(participle"),
        ("anzuerkennen", "anerkennen", "an zu er kenn en", "verb(zu_inf"),
        ("unterschrieben", "unterschreiben", "unter schrieb en", "verb(participle"),
        ("fährst", "fahren", "fähr st", "verb(fin(2, sg, pres, ind)"),
        ("gäbe", "geben", "gäb e", "verb(fin({1,3}, sg, past, subj)"),
        ("älteren", "alt", "ält er en", "adjective(en, comp)"),
        ("dunkles", "dunkel", "dunkl es", "adjective(es, pos)"),
        ("gekauftem", "kaufen", "ge kauf t em", "adjective(em, participle)"),
        ("annas", "Anna", "Anna s", "name(gen, fem, first_name)"),
        ("giraffenzähmungsbücher", None, None, "noun({acc,gen,nom}, pl, neut"),
        ("lampenhäuser", "Lampenhaus", "Lampe n Häus er", "noun({acc,gen,nom}, pl, neut"),
        ("giraffenlose", "giraffenlos", "Giraffe n -los e", "adjective(e, pos)"),
        ("zurückgedimmt", "zurückdimmen", "zurück ge dimm t", "verb(participle"),
        ("hundertdritten", 103, "hundertdritt en", "adjective(en, ordinal)"),
        ("fluß", "Fluss", "Fluss", "noun({acc,dat,nom}, sg, masc"),
    ],
)
def test_analysis(lexicon, word, lemma, parts, category):
    forms = [f for f in lexicon.analyse(word) if show_term(f.category).startswith(category)]
    assert forms
    assert lemma is None or (lemma, parts) in [(f.lemma, " ".join(f.parts)) for f in forms]


@pytest.mark.parametrize(
    "word", ["gehte", "geverkauft", "geanrufen", "hausern", "arbeitst", "gestudiert"]
)
def test_wrong_forms_are_no_verbs(lexicon, word):
    assert not spellings(lexicon.analyse(word), "verb")


@pytest.mark.parametrize(
    ("lemma", "kind", "forms"),
    [
        ("Haus", "noun", "Haus Hauses Hause Häuser Häusern"),
        ("Lehrerin", "noun", "Lehrerin Lehrerinnen"),
        ("Name", "noun", "Name Namen Namens"),
        ("Zebralampe", "noun", "Zebralampe Zebralampen"),
        (
            "nehmen",
            "verb",
            "nehme nimmst nimmt nehmen nehmt nehmest nehmet nimm nahm nahmst nahmen nahmt "
            "nähme nähmest nähmen nähmet genommen",
        ),
    ],
)
def test_whole_paradigms(lexicon, lemma, kind, forms):
    own = [form for form in lexicon.inflect(lemma) if form.lemma == lemma]
    assert spellings(own, kind) == set(forms.split())


def test_a_particle_stands_apart_or_joined(lexicon):
    assert {"ruft an", "anruft", "ruf an", "anzurufen"} < spellings(
        lexicon.inflect("anrufen"), "verb"
    )
    particles = [form.category[4] for form in lexicon.analyse("ruft")]
    assert any("an" in (p if isinstance(p, frozenset) else {p}) for p in particles)
    assert {form.category[4] for form in lexicon.analyse("anruft")} == {"joined"}


@pytest.mark.parametrize("spelling", ["Haus", "Sonne", "gut", "gehen", "Berlin", "beste", "kamen"])
def test_the_cheapest_reading_gives_the_capitals(lexicon, spelling):
    assert lexicon.analyse(spelling)[0].spelling == spelling


def test_what_is_generated_is_analysed(lexicon):
    morphology = lexicon.morphology
    lines = table_lines(bundled("lexicon", "de", "stems.tsv"))
    assert [line.lower() for line in lines] == sorted(line.lower() for line in lines)
    for line in random.Random(0).sample(lines, 400):
        stem = read_stem(line)
        assert show_stem(stem) == line
        assert stem.phones and set(stem.phones) <= set(PHONE_SETS["de"])
        for form in morphology.generate(stem, min(stem.uses)):
            if " " not in form.word:
                found = [(f.parts, f.phones) for f in morphology.analyse(form.word)]
                assert (form.parts, form.phones) in found


def test_cardinals_invert_the_speller(lexicon):
    for number in [*range(130), *random.Random(0).sample(range(10**6), 300)]:
        (word,) = number_words(number, "de")
        assert [form.lemma for form in lexicon.morphology.numerals.spelled(word)][:1] == [number]


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("hundertzwei", 102),
        ("einhundertundzwei", 102),
        ("tausendundeins", 1001),
        ("zwoundzwanzig", 22),
        ("neunzehnhundertachtzig", 1980),
        ("millionste", 10**6),
        ("siebente", 7),
        ("2024", 2024),
        *[(word, None) for word in ("zwanzigdrei", "hundertund", "einsundzwanzig", "dreite")],
    ],
)
def test_spoken_numerals(lexicon, word, value):
    values = {form.lemma for form in lexicon.analyse(word) if isinstance(form.lemma, int)}
    assert values == {value} - {None}


def test_a_function_word_has_other_readings_only_if_open(lexicon):
    assert not spellings(lexicon.analyse("ich"), "noun")
    assert spellings(lexicon.analyse("weg"), "noun") == {"Weg"}


@pytest.mark.parametrize(
    ("participle", "auxiliary"), [("gereist", "sein"), ("bekommen", "haben"), ("gekauft", "haben")]
)
def test_auxiliaries(lexicon, participle, auxiliary):
    verbs = [form.category for form in lexicon.analyse(participle) if form.kind == "verb"]
    assert {verb[3] for verb in verbs if verb[1] == "participle"} == {auxiliary}


def test_guesses(lexicon):
    assert lexicon.analyse("blorfungen") == ()
    unknown, noun = lexicon.guess("blorfungen")
    assert (unknown.spelling, unknown.category) == ("Blorfungen", "unknown")
    assert (noun.lemma, noun.category[2:4]) == ("Blorfung", ("pl", "fem"))


def test_stems_for_the_spotter(lexicon):
    entries = {stem.spelling: stem for stem in lexicon.stems(["Tag", "tages", "tagen", "und"])}
    assert set(entries["tag"].pronunciations) == {("t", "a:", "k"), ("t", "a:", "g")}
    assert entries["tag"].words == ("tag", "tages", "tagen") and entries["und"].is_full_form


def test_ranking_categories_and_pickling(lexicon):
    assert {"die", "und", "ist"} < set(lexicon.common_words(10))
    assert lexicon.log_probability("haus") > lexicon.log_probability("zebra") > -20
    assert {("noun", 4), ("verb", 4), ("adverb", 0)} < lexicon.categories
    assert pickle.loads(pickle.dumps(lexicon)) is lexicon


def test_coverage(lexicon, shared):
    text = gzip.decompress((shared / "text" / "commonvoice-de.txt.gz").read_bytes()).decode()
    counts = Counter(tokenize(" ".join(text.splitlines()[::20])))
    assert sum(n for word, n in counts.items() if lexicon.analyse(word)) > 0.97 * counts.total()


def test_inflect_command():
    assert "Häus+ern  /h OY z 6 n/" in hybrid("inflect", "Haus").out
    assert "a form of Lampe" in hybrid("inflect", "Lampen").out
    known, unknown = hybrid("inflect", "--analyse", "--json", "Häusern", "Schnorfel").objects
    assert known["known"] and known["forms"][0]["lemma"] == "Haus"
    assert not unknown["known"] and unknown["forms"][0]["phones"]
    assert hybrid("inflect", "?").status == 2
    missing = hybrid("inflect", "Haus", "--lexicon", "nowhere.lex")
    assert missing.status == 1 and "nowhere.lex: no such file" in missing.err

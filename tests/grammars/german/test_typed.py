"""`de/sentences` on typed text: its judgements, its roles and its reasons."""

import re
from itertools import islice
from pathlib import Path

import pytest

from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import accepts, parse_text
from hybrid.parsing.explaining._diagnosis import diagnose_text
from hybrid.parsing.generating._generation import generate

LINES = (Path(__file__).parent / "judgements.txt").read_text("utf-8").splitlines()
ITEMS = [line for line in LINES if line and line[0] != "#"]


@pytest.fixture(scope="module")
def grammar():
    return load_grammar("de/sentences")


def test_only_the_marked_items_are_misjudged(grammar):
    def is_misjudged(item):
        return bool(parse_text(grammar, item.lstrip("?*"))) == item.lstrip("?").startswith("*")

    assert list(filter(is_misjudged, ITEMS)) == [item for item in ITEMS if item[0] == "?"]


def test_no_reason_shows_an_internal_value(grammar):
    for text in (item[1:] for item in ITEMS if item[0] == "*"):
        own_words = re.sub('"[^"]*"', "", diagnose_text(grammar, text).reason)
        assert not re.search(r"[_{}]|\b(sg|pl|nom|acc|dat|gen|fin|inf|none)\b", own_words), text


def roles(clause):
    """The predicate, and the head of each subject and object."""
    found = {"predicate": clause["predicate"]}
    for role in ("subject", "object", "indirect_object", "agent"):
        if phrase := clause.get(role):
            found[role] = phrase.get("head") or phrase.get("name") or phrase["predicate"]
    return found


@pytest.mark.parametrize(
    ("text", "predicate", "subject", "others"),
    [
        ("Ihr fahrt heute, meint Paul", "meinen", "Paul", {"object": "fahren"}),
        ("Eva Fischer singt", "singen", "Eva Fischer", {}),
        ("Wir wohnen in der Stadt Passau", "wohnen", "wir", {}),
        ("Die EU-Kommission tagt", "tagen", "EU-Kommission", {}),
        ("Der Spa - Bereich öffnet", "öffnen", "Spa-Bereich", {}),
        ("Suppe gibt es mittags", "geben", "es", {"object": "Suppe"}),
        ("Wer lange schläft, braucht wenig Kaffee", "brauchen", "schlafen", {"object": "Kaffee"}),
        ("Sie singen jeden Freitag", "singen", "sie", {}),
        ("1890 wurde ein Turm errichtet", "errichten", "Turm", {}),
        ("Verletzt wurde niemand", "verletzen", "niemand", {}),
        (
            "Heute dankt die Ärztin einer Kollegin",
            "danken",
            "Ärztin",
            {"indirect_object": "Kollegin"},
        ),
        ("Das teilte die Polizei mit", "mitteilen", "Polizei", {"object": "das"}),
        ("Das sind meine Schwestern", "sein", "das", {}),
        ("Es besteht die Gefahr", "bestehen", "Gefahr", {}),
        ("Ich sah das Kind das Buch lesen", "lesen", "ich", {"agent": "Kind", "object": "Buch"}),
        ("Dem Jungen ist nicht zu trauen", "trauen", None, {"indirect_object": "Junge"}),
        ("Er goß die Blumen", "gießen", "er", {"object": "Blume"}),
        ("Weißt du's?", "wissen", "du", {"object": "es"}),
    ],
)
def test_who_does_what(grammar, text, predicate, subject, others):
    expected = {"predicate": predicate} | ({"subject": subject} if subject else {}) | others
    assert roles(parse_text(grammar, text).meaning) == expected


@pytest.mark.parametrize(
    "text",
    ["Ich bin müde. Kommst du mit? Es regnet.", "ich bin müde kommst du mit es regnet"],
)
def test_several_sentences_with_and_without_marks(grammar, text):
    clauses = parse_text(grammar, text).meaning["conjuncts"]
    assert [clause["predicate"] for clause in clauses] == ["sein", "mitkommen", "regnen"]


@pytest.mark.parametrize(
    ("text", "cause", "mended"),
    [
        ("Sie weiß, dass die Ärzte lacht", '"lacht" is singular', "dass die Ärzte lachen"),
        ("Ich helfe dich", '"helfe" needs the dative', "Ich helfe dir"),
        ("Heute wir essen Fisch", "belongs in second place", "Heute essen wir Fisch"),
        ("Er geht, weil er ist müde", "belongs at the end", "weil er müde ist"),
        ("Wir anrufen den Arzt", '"an" belongs at the end', "Wir rufen den Arzt an"),
        ("Ich habe nach Rom geflogen", 'the auxiliary "bin"', "Ich bin nach Rom geflogen"),
        ("Er hat ein Lied gesingt", 'no form "gesingt"', "Er hat ein Lied gesungen"),
        ("Sie ist mehr alt als ich", 'the comparative is "älter"', "Sie ist älter als ich"),
        ("Er hofft, sie zu abholen", "belongs inside the verb", "sie abzuholen"),
        ("Er spielt mit seine kleine Schwester", "dative", "mit seiner kleinen Schwester"),
    ],
)
def test_a_reason_names_the_slip_and_mends_it(grammar, text, cause, mended):
    assert parse_text(grammar, text) is None
    said, _, suggestion = diagnose_text(grammar, text).reason.partition(": try ")
    assert cause in said
    assert mended in suggestion


def test_a_users_verb_may_have_its_object_or_not(tmp_path):
    (tmp_path / "mine.lex").write_text(
        "blorfen verb valency=accusative\nzwirken verb(inf, accusative, haben, none)\n"
    )
    rules = Path(load_grammar("de/sentences").draft.path).as_posix()
    (tmp_path / "mine.dcg").write_text(f":- lexicon('mine.lex').\n:- include('{rules}').\n")
    grammar = load_grammar(tmp_path / "mine.dcg")
    for text in ("er blorft", "er blorft den hund", "er hofft den hund zu zwirken"):
        assert accepts(grammar, text.split()), text
    assert not accepts(grammar, ["er", "blorft", "dem", "hund"])


def test_one_seed_generates_one_list_of_sentences(grammar):
    first, again, other = (list(islice(generate(grammar, seed), 3)) for seed in (1, 1, 2))
    assert first == again != other
    assert all(accepts(grammar, words) for words in first)

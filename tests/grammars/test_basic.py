"""`de/basic` against the examples in its own comments and against model-written sentences."""

import re
from itertools import permutations

import pytest

from hybrid._files import bundled
from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import parse

SOURCE = bundled("grammar", "de", "basic.dcg").read_text(encoding="utf-8")
# Above the rules of the first five sections stand whole sentences, and a few remarks in English.
COMMENTS = re.findall(r"^% (.*[.?].*)\n\w.*-->", SOURCE[: SOURCE.index("% 6. ")], re.M)
EXAMPLES = [
    sentence.strip()
    for comment in COMMENTS
    for sentence in re.findall(r"[^.?]+[.?](?!\.)", re.sub(r"[*(),]", "", comment))
    if not re.search(r"\bthe\b", sentence, re.I)
]


@pytest.fixture(scope="module")
def read():
    grammar = load_grammar("de/basic")
    return lambda text: parse(grammar, text.lower().split())


def test_it_has_as_many_rules_as_the_papers():
    assert len(re.findall(r"^\w.*-->", SOURCE, re.M)) == 73


def test_the_examples_above_its_rules_parse(read):
    assert len(EXAMPLES) > 30
    assert [example for example in EXAMPLES if not read(example[:-1])] == []


@pytest.mark.parametrize(
    "text",
    [
        "Annas großer Hund trinkt viel kaltes Wasser",
        "Drei kleine Kinder spielen im Garten des Nachbarn",
        "Frau Schmidt und ein Beamter warten seit gestern",
        "Welches Buch hast du ihm gegeben",
        "Für wen kauft sie diese roten Blumen",
        "Jeden Tag läuft er am schnellsten",
    ],
)
def test_good_german_comes_back_with_its_capitals(read, text):
    assert " ".join(read(text).words) == text


@pytest.mark.parametrize(
    "text",
    [
        "die hund schläft",
        "der hund schlafen",
        "ein große hund schläft",
        "der großer hund schläft",
        "einer hund schläft",
        "hund schläft",
        "ich helfe den mann",
        "er spielt mit den hund",
        "er hat gekommen",
        "er ist den hund gesehen",
        "ich beeile sich",
        "heute der hund schläft",
        "nicht kommt er",
        "er anruft den arzt",
        "er schläft den hund den hund",
        # Good German beyond its coverage.
        "ich weiß dass er kommt",
        "das buch muss gelesen werden",
    ],
)
def test_it_is_strict(read, text):
    assert read(text) is None


def test_any_constituent_may_stand_anywhere(read):
    for first, *others in permutations(["der mann", "dem kind", "einen ball", "gestern"]):
        assert read(f"{first} hat {' '.join(others)} nicht gegeben").meaning == {
            "type": "statement",
            "subject": {"determiner": "der", "head": "Mann", "number": "sg"},
            "indirect_object": {"determiner": "der", "head": "Kind", "number": "sg"},
            "object": {"determiner": "ein", "head": "Ball", "number": "sg"},
            "modifiers": ["gestern"],
            "negated": True,
            "predicate": "geben",
            "tense": "perfect",
            "mood": "indicative",
        }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("er kommt an", "statement ankommen present indicative"),
        ("kam er", "question kommen preterite indicative"),
        ("wer war gekommen", "question kommen pluperfect indicative"),
        ("er sei gekommen", "statement kommen perfect subjunctive"),
        ("er käme", "statement kommen preterite subjunctive"),
    ],
)
def test_tenses_and_moods(read, text, expected):
    meaning = read(text).meaning
    assert [meaning[key] for key in ("type", "predicate", "tense", "mood")] == expected.split()

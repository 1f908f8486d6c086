"""hassil's YAML and Rhasspy's sentences.ini."""

import json
import random
from itertools import islice, product
from pathlib import Path

import pytest
from hassil import parse_sentence, sample_expression
from support.hassil_peer import Peer, comparable, home_lists, merged_tree

from hybrid._errors import InputError
from hybrid.language.grammar._loading import load_grammar, with_lists
from hybrid.language.grammar.checks._checks import check
from hybrid.parsing._parser import accepts, parse_text
from hybrid.parsing.generating._generation import generate

RELEASED = Path(__file__).parent / "released"
HOME = {
    "area": ["Küche", "Wohnzimmer"],
    "name": [
        {"text": "Rollo links", "domain": "cover"},
        {"text": "Haustür", "domain": "lock", "value": "lock.front"},
        {"text": "Stehlampe", "domain": "light"},
    ],
}


def meaning(grammar, text):
    best = parse_text(grammar, text)
    return best and best.meaning


def load(folder, files, **options):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return load_grammar(folder / next(iter(files)) if len(files) == 1 else folder, **options)


def intent(*templates, language="de", **block):
    """JSON is YAML."""
    data = [{"sentences": templates, **block}]
    return json.dumps({"language": language, "intents": {"A": {"data": data}}})


@pytest.fixture(scope="module")
def hassil():
    return load_grammar(RELEASED / "hassil-1.yaml", lists=HOME)


@pytest.mark.parametrize(
    ("text", "name", "slots"),
    [
        (
            "die Lichter in der Küche ein",
            "Licht",
            {"domain": "light", "area": "Küche", "zustand": "on"},
        ),
        (
            "in der Küche Licht ausschalten",
            "Licht",
            {"domain": "light", "area": "Küche", "zustand": "off"},
        ),
        ("kannst du bitte Licht auf 50 % bitte", "Licht", {"helligkeit": 50}),
        ("Licht auf ein Prozent", "Licht", {"helligkeit": 1}),
        (
            "Helligkeit des Wohnzimmers auf hundert Prozent",
            "Licht",
            {"area": "Wohnzimmer", "helligkeit": 100},
        ),
        ("öffne Rollo links", "Auf", {"name": "Rollo links"}),
        ("Rollo links hochfahren", "Auf", {"name": "Rollo links"}),
        ("öffne Haustür", "Aufschliessen", {"name": "lock.front"}),
        ("Timer eine Minute für weiche Eier", "Timer", {"minuten": 1, "zweck": "weiche Eier"}),
        ("Xiaomi auf -4,5 Grad", "Heizung", {"grad": -4.5}),
    ],
)
def test_the_released_hassil_file(hassil, text, name, slots):
    assert meaning(hassil, text) == {"intent": name, "slots": slots}


@pytest.mark.parametrize(
    "text", ["Licht ein", "öffne Stehlampe", "Haustür hoch", "Licht auf 101", "Timer 0 Minuten"]
)
def test_what_the_hassil_file_lacks(hassil, text):
    assert not parse_text(hassil, text)


def test_a_domain_without_a_place_is_the_whole_home(hassil):
    assert meaning(hassil, "alle Lichter aus")["scope"] == "house"


def test_given_lists_replace_those_of_the_file(hassil):
    other = with_lists(hassil, {"zweck": ["Tee"], "zustand": [{"text": "hell", "value": 1}]})
    assert meaning(other, "alle Lichter hell")["slots"]["zustand"] == 1
    assert meaning(other, "Timer 5 Minuten für Tee") and not other.has_wildcard
    assert not meaning(other, "alle Lichter aus") and meaning(hassil, "alle Lichter aus")


def test_the_hassil_file_is_clean_and_pronounced(hassil):
    assert [each for each in check(hassil) if each.kind != "unknown word"] == []
    assert hassil.pronounce("xiaomi") == (("S", "aU", "m", "i:"),)


def random_template(chance, depth=0):
    def inner():
        return "".join(random_template(chance, depth + 1) for _ in range(chance.randint(1, 3)))

    kind = chance.randrange(7) if depth < 2 else 6
    if kind < 3:
        # hassil matches a permutation only between blanks, but lists it without them.
        return ("[{}]", "({}|{})", " ({};{}) ")[kind].format(inner(), inner())
    return chance.choice(["a", "b", "a ", " b", " ", "a b"])


@pytest.mark.parametrize("seed", range(40))
def test_random_templates_have_the_sentences_that_hassil_lists(tmp_path, seed):
    chance = random.Random(seed)
    template = "a" + "".join(random_template(chance) for _ in range(3))
    listed = sample_expression(parse_sentence(template).expression)
    expected = {tuple(text.split()) for text in listed}
    grammar = load(tmp_path, {"g.yaml": intent(template)})
    assert all(accepts(grammar, words) for words in sorted(expected)[:200]), template
    assert set(map(tuple, islice(generate(grammar, max_words=60), 50))) <= expected, template


@pytest.mark.parametrize("language", ["de", "en"])
def test_home_assistants_sentences_mean_what_hassil_says(shared, language):
    root, lists = shared / "grammars/hassil/intents", home_lists(language)
    grammar = load_grammar(root, language=language, lists=lists)
    peer = Peer(merged_tree(root, language), lists)
    pairs = [(peer.meaning(text), meaning(grammar, text)) for text in peer.sample(100)]
    assert (
        sum(bool(theirs) and comparable(theirs) == comparable(ours) for theirs, ours in pairs) >= 99
    )
    assert not any(finding.is_error for finding in check(grammar))


def test_a_folder_is_merged_and_a_new_file_is_seen(tmp_path):
    files = {
        "en/a.yaml": intent("add {item}", language="en"),
        "en/b.yaml": "lists: {item: {values: [milk, on, 7]}}",
        "de/a.yaml": intent("hallo"),
    }
    grammar = load(tmp_path, files, language="en")
    assert [meaning(grammar, f"add {item}")["slots"] for item in ("on", "seven")] == [
        {"item": "on"},
        {"item": 7},
    ]
    grammar = load(tmp_path, files | {"en/c.yml": "lists: {item: {values: [tea]}}"}, language="en")
    assert meaning(grammar, "add tea") and meaning(grammar, "add milk")
    assert load_grammar(tmp_path, model_language="de").vocabulary() == ("hallo",)


def test_the_tree_names_intents_by_folder(tmp_path):
    files = {
        "intents.yaml": "On: {slot_combinations: {x: {name_domain_groups: {default: [light]}}}}",
        "rules/de/common.yaml": "expansion_rules: {an: (an|ein)}",
        "sentences/de/On/x.yaml": "language: de\ndata:\n"
        "  - {sentences: ['{name} <an>'], name_domains: default}",
    }
    load(tmp_path, files)
    for path in (tmp_path, tmp_path / "sentences/de"):
        grammar = load_grammar(path, lists={"name": HOME["name"]})
        assert meaning(grammar, "Stehlampe ein") == {"intent": "On", "slots": {"name": "Stehlampe"}}
        assert not meaning(grammar, "Haustür ein")


def test_context_becomes_a_slot_and_a_rule_may_use_itself(tmp_path):
    rules = {"viele": "sehr[ <viele>]"}
    text = intent(
        "{name} <viele>", requires_context={"domain": {"slot": True}}, expansion_rules=rules
    )
    grammar = load(tmp_path, {"g.yaml": text}, lists={"name": HOME["name"]})
    assert meaning(grammar, "Stehlampe sehr sehr")["slots"] == {
        "name": "Stehlampe",
        "domain": "light",
    }


def test_a_sentence_that_needs_outside_context_is_left_out_with_a_warning(tmp_path):
    text = intent("{name} an", "alles an", requires_context={"domain": "light"}, sentence="x")
    grammar = load(tmp_path, {"g.yaml": text}, lists={"name": HOME["name"][2:]})
    assert not meaning(grammar, "alles an")
    assert {finding.kind for finding in check(grammar)} == {"context", "unknown key"}


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (intent("(a|b"), r"1:\d+: \) is missing"),
        (intent("a ]"), "has no partner"),
        (intent("(a|b;c)"), "need brackets of their own"),
        (intent("<x>"), "no expansion rule <x>"),
        (intent("?"), "no word to say"),
        (intent("{9..1}"), "goes upwards"),
        (intent("{x}", lists={"x": {"range": {"from": 1}}}), "whole numbers for from, to"),
        (intent("{x}", lists={"x": {}}), "needs values, range or wildcard"),
        (intent("(a|b)" * 30), "in more than 2,000 ways"),
        (intent("(" + ";".join("abcdefghi") + ")"), "at most 8 parts"),
        ("intents:\n  A:\n    data:\n      - sentences:\n        - [a] b", "5:.*in quotes"),
        ("intents: [A]", "1:10: expected intents by their names"),
        ("lists: {}", "no intent with a sentence"),
        ("context:\n  expressions:\n    a: [b]", "Rhino context"),
        ("a: " + "[" * 500, "nests too deeply"),
        (ALIASES, "aliases make it too large"),
    ],
    ids=lambda value: value[-25:],
)
def test_hassil_errors(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, {"g.yaml": text})


@pytest.mark.parametrize(
    ("text", "name", "slots"),
    [
        ("schalte Lichter im großen Saal ein", "Licht", {"raum": "Großen Saal", "zustand": "on"}),
        ("schalte das Licht aus", "Licht", {"zustand": "off"}),
        ("bitte große Lampe an", "Licht", {"name": "lampe", "zustand": "on"}),
        ("dimme auf 35 %", "Dimmen", {"wert": 35}),
        ("dimme ganz", "Dimmen", {"anteil": 1.0}),
        ("mach es hell blau an", "Dimmen", {"farbe": "blue", "zustand": "on"}),
        (
            "wecke mich am Montag um sieben Uhr",
            "Wecker",
            {"tag": "Montag", "stunde": 7, "laut": True},
        ),
    ],
)
def test_the_released_rhasspy_profile(text, name, slots):
    for path in (RELEASED / "rhasspy-1", RELEASED / "rhasspy-1/sentences.ini"):
        found = meaning(load_grammar(path), text)
        assert json.dumps(found, sort_keys=True) == json.dumps(
            {"intent": name, "slots": slots}, sort_keys=True
        )


def test_a_slot_without_a_file_is_an_open_list(tmp_path):
    grammar = load(tmp_path, {"s.ini": "[A]\nruf ($wer){wer} an"}, lists={"wer": ["Anna Maria"]})
    assert meaning(grammar, "ruf Anna Maria an")["slots"] == {"wer": "Anna Maria"}


def test_rhasspys_own_examples(shared):
    english, german = (load_grammar(shared / "grammars/rhasspy" / name) for name in ("en", "de"))
    assert (english.language, german.language) == ("en", "de")
    for name, state in product(["living room lamp", "bedroom light"], ["on", "off"]):
        expected = {"intent": "ChangeLightState", "slots": {"name": name, "state": state}}
        assert meaning(english, f"turn the {name} {state}") == expected
    assert meaning(english, "make bedroom light blue")["slots"]["color"] == "blue"
    assert meaning(german, "wie kalt ist es") == {"intent": "GetTemperature", "slots": {}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hallo", ":1: Rhasspy's sentences begin with"),
        ("[A]\n(a | b", r":2: \) is missing"),
        ("[A]\na > b", "> has no partner"),
        ("[A]\n<B.x>", "no rule <B.x>"),
        ("[A]\nx = a <x>\n<x>", "<A.x> refers to itself"),
        ("[A]\nx = a\nx = b", ":3: the rule x is defined twice"),
    ],
)
def test_rhasspy_errors(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, {"s.ini": text})

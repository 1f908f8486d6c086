"""What could change a meaning in silence gets a warning, and still loads."""

from itertools import product

import pytest
from support.cli import hybrid

from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.language.grammar.checks._checks import check
from hybrid.parsing._backbone import backbone
from hybrid.parsing._parser import parse_text
from hybrid.parsing._sound_alikes import sound_alikes

DEVICES = """:- language(de). :- list(device(kind)).
s --> "öffne", thing(lock):D ==> {unlock: D} ; "öffne", thing({cover, valve}):D ==> {open: D}.
thing(Kind) --> "die"?, device(Kind).
"""


def findings(text, lists=None):
    grammar = grammar_from_text(text, lists=lists)
    found = check(grammar, sound_alikes(grammar))
    assert not any(finding.is_error for finding in found)
    return [f"{each.kind}: {each.message}" for each in found if each.kind != "unknown word"]


@pytest.mark.parametrize(
    ("entry", "warning"),
    [
        ({"kind": "valve", "value": 1, "pronounce": "Tüa"}, None),
        ({"Kind": "lock"}, '"Kind" in entry 1 of "device" is unknown: it is taken for "kind"'),
        ({"kinds": "lock"}, 'it has no effect; is it "kind"?'),
        ({"kind": "lock", "id": 3}, "the keys are text, value, pronounce, kind"),
        ({"kind": "Cover "}, 'the kind "Cover " of entry 1 of "device"; is it "cover"?'),
        ({"kind": ["lock", "lamp"]}, '"lamp" of entry 1 of "device"; there are cover, lock, valve'),
        ({"kind": "lock", "pronounce": "/t ü/"}, "'ü' is not a phone"),
    ],
)
def test_slips_in_a_list_entry(entry, warning):
    found = findings(DEVICES, {"device": [{"text": "Tür", **entry}]})
    assert any(warning in each for each in found) if warning else not found, found


def test_a_key_in_capitals_still_keeps_a_lock_from_being_a_cover():
    grammar = grammar_from_text(DEVICES, lists={"device": [{"text": "Tür", "KIND": "cover"}]})
    best = parse_text(grammar, "öffne die Tür")
    assert (best.meaning, best.count) == ({"open": "Tür"}, 1)


def test_a_repeated_list_is_joined_and_warned_of_at_every_load(tmp_path, caplog):
    (tmp_path / "g.dcg").write_text(DEVICES)
    (tmp_path / "l.json").write_text(
        '{"device": ["Tür"], "device": [{"text": "a", "text": "Tor"}]}'
    )
    for _ in ("compiled", "cached"):
        caplog.clear()
        grammar = load_grammar(tmp_path / "g.dcg", lists=tmp_path / "l.json")
        assert "tür" in grammar and "tor" in grammar
        assert '"device" is given more than once' in caplog.text
        assert 'has "text" more than once' in caplog.text


def test_vocabulary_lines_lose_their_marks_or_are_named(tmp_path, caplog):
    (tmp_path / "g.dcg").write_text(":- language(de). s --> [küche], [zwei]?, ['a.m.']?, [aus]?.")
    grammar = load_grammar(tmp_path / "g.dcg", vocabulary=["Küche,", "2", "a.m.", "Bad", "?"])
    assert grammar.vocabulary() == ("a.m.", "küche", "zwei")
    assert "can contain ?, bad" in caplog.text


@pytest.mark.parametrize(
    ("rules", "name"),
    [
        ("s --> d:D ==> {dir: D}. d --> [links] ; [rechts].", "D"),
        ("s --> ([nach], d:D)? ==> [D]. d --> e. e --> [links].", "D"),
        ("s --> d+:D ==> D. d --> [links].", "D"),
        (":- list(d, [Salami, pilze]). s --> d.", "Salami"),
        ("s --> d:D ==> words(D). d --> [links].", None),
        ("s --> ([links] ; [rechts])+:D ==> D.", None),
        ("s --> d:D ==> D. d --> [geradeaus] ; e. e --> [links] ==> l.", None),
        (":- list(d, [links]). s --> e:D ==> D. e --> [nach], d.", None),
        (":- lexicon(de). s --> e:D ==> D. e --> unknown.", None),
    ],
)
def test_a_name_that_is_always_null(rules, name):
    assert [each.split()[:2] for each in findings(rules)] == ([["null:", name]] if name else [])


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ('s --> "zum Rad" ==> 1 ; "zum Rat" ==> 2.', "sound alike, but mean 1 and 2"),
        ('s --> [x]+, (a ==> 1 ; b ==> 2). a --> "Seite". b --> "Saite".', "sound alike"),
        ('s --> "Kanal 2" ==> 1 ; "Kanal zwei" ==> 2.', '"Kanal 2" and "Kanal zwei"'),
        ('s --> "an" ==> 1 ; "an" ==> 2.', '"an" means both'),
        (':- list(n, ["Meier", "Mayer"]). s --> [x]+, n.', 'mean "Mayer" and "Meier"'),
        ('s --> "Rad" ==> 1 ; "Rat" ==> 1 ; "Rot" ==> 2.', None),
        ('s --> "an" ==> 1 ; "an" @ -1 ==> 2.', None),
        ('s --> [das], n(a) ; [der], n(b). n(a) --> "Rad" ==> 1. n(b) --> "Rat" ==> 2.', None),
    ],
)
def test_phrases_that_sound_alike(rules, warning):
    found = findings(rules)
    assert len(found) == 1 and warning in found[0] if warning else not found, found


def test_only_a_grammars_own_rules_are_called_unreachable():
    found = findings(":- include('de/numbers'). s --> below_hundred. mine --> [nie].")
    assert found == ["unreachable: no sentence can contain mine/0"]


def test_a_second_grammar_is_not_dropped_in_silence(caplog):
    outcome = hybrid("parse", "--json", "-g", "de/home", "-g", "de/digits", "eins")
    assert outcome.objects[0]["meaning"] == "1"
    assert "--grammar is given more than once, and only de/digits is used" in caplog.text


def test_check_lists_a_readers_warnings(tmp_path):
    (tmp_path / "p.txt").write_text("Licht (Küche) an\nfahr [bitte] (vor|zurück)")
    outcome = hybrid("check", "--json", "-g", tmp_path / "p.txt")
    assert outcome.status == 0
    assert [(each["line"], each["kind"]) for each in outcome.objects] == [(2, "template")]


def test_the_pairs_of_a_long_list_stay_few_and_allow_every_entry():
    names = [f"a{x}{y} o{y}{x}" for x, y in product("bcdfghjklmnpqrstvwxzaeiou", repeat=2)]
    lists = {"n": [*names, "und abb und"]}
    pairs = backbone(grammar_from_text(":- list(n). s --> n, [und]?, n.", lists=lists)).pairs()
    number = {word: at for at, words in enumerate(pairs.words) for word in words}
    assert len(pairs.words) < 6
    for first, second in (*map(str.split, names), ("abb", "und"), ("obb", "acc")):
        assert pairs.follows[number[first], number[second]]
    assert not pairs.follows[number["acc"], number["add"]] and not pairs.final[number["acc"]]


def test_made_up_forms_of_an_entry_are_not_called_unknown():
    rules = ":- list(name(form)). s --> name(_)."
    grammar = grammar_from_text(rules, lists={"name": ["Zwurbel", "Anerkennung"]})
    assert {"zwurbels", "anerkennungs"} < set(grammar.vocabulary())
    assert [finding.message.split()[0] for finding in check(grammar)] == ['"zwurbel"']

"""SRGS in XML, on our own files and on the W3C's test suite."""

import math
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hybrid._errors import InputError
from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import parse_text

HEADER = '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="a">'

# The cases of the suite with another result than it states, and why.
DIFFERENT = {
    "base-declaration.1": "the file that it refers to is not in our copy",
    "base-metabase.1": "the same",
    "metabase-declaration.1": "the same",
    "conformance-3.2": "a rule other than the root would have to be activated",
    "conformance-4.2": "the same",
    "conformance-5.1": "has an element of another namespace, which the suite allows to fail",
    "conformance-7.1": "refers to a grammar in ABNF",
    "lang-ruleref.1": "refers to a URL",
}


def grammar_of(folder, rule, before=""):
    (folder / "g.xml").write_text(f'{before}{HEADER}\n<rule id="a">{rule}</rule></grammar>')
    return load_grammar(folder / "g.xml")


def test_the_released_file():
    grammar = load_grammar(Path(__file__).parent / "released/srgs-1.grxml")
    best = parse_text(grammar, "bitte schließe Tor eins 2 und Xiaomi und Tor 1")
    assert best.meaning == {"tags": ["zu", "tor", "sauger", "tor"]}
    assert best.weight == pytest.approx(math.log(1 / 5), abs=1e-4)
    assert not parse_text(grammar, "öffne Tor 1 1 1") and "zerstöre" not in grammar
    assert grammar.language == "de" and grammar.pronounce("xiaomi") == (("S", "aU", "m", "i:"),)


def w3c_cases(folder):
    for path in sorted(folder.glob("*.grxml")):
        metas = (each for each in ElementTree.parse(path).iter() if each.tag.endswith("meta"))
        given = {meta.get("name") or "": meta.get("content") for meta in metas}
        for name in filter(re.compile(r"in\.\d+").fullmatch, given):
            yield f"{path.stem}{name[2:]}", path, given[name], given[f"out{name[2:]}"]


def outcome(path, text):
    """The tags in their order, or None for a refusal."""
    try:
        best = parse_text(load_grammar(path, model_language="en"), text)
    except InputError:
        return None
    return best and (best.meaning or {}).get("tags", [])


def test_the_w3c_suite(shared):
    cases, different = list(w3c_cases(shared / "grammars/srgs")), set()
    for name, path, text, stated in cases:
        tags = [tag.strip() for tag in re.findall(r"\{!\{(.*?)\}!\}", stated)]
        if outcome(path, text) != (None if stated == "REJECT" else tags):
            different.add(name)
    assert different == set(DIFFERENT)
    assert len(cases) == 145


@pytest.mark.parametrize(
    ("rule", "before", "cause"),
    [
        ("&e;", '<!DOCTYPE grammar [<!ENTITY e "word">]>', "the entity e is not expanded"),
        ("&e;", '<!DOCTYPE grammar [<!ENTITY e SYSTEM "words.txt">]>', "e is not expanded"),
        ("&e;", '<!DOCTYPE grammar SYSTEM "words.dtd">', "e is not expanded"),
        ('<ruleref uri="http://grammars.invalid/b.grxml"/>', "", ":2:14: .* is not fetched"),
        ('<ruleref uri="b.grxml"/>', "", "there is no file"),
        ('<ruleref uri="#b"/>', "", "there is no rule b"),
        ('<item repeat="3-2">a</item>', "", "repeat is like"),
        ('<one-of><item weight="-1">a</item></one-of>', "", "not negative"),
        ("<item>a", "", ":2:.*not XML: mismatched tag"),
        ("<item>" * 500, "", "nest deeper"),
    ],
    ids=lambda value: value[:25],
)
def test_errors(tmp_path, rule, before, cause):
    (tmp_path / "words.txt").write_text("word")
    (tmp_path / "words.dtd").write_text('<!ENTITY e "word">')
    with pytest.raises(InputError, match=cause):
        grammar_of(tmp_path, rule, before)


def test_nested_repeats_stay_small(tmp_path):
    grammar = grammar_of(tmp_path, '<item repeat="1-50">' * 8 + "go" + "</item>" * 8)
    assert len(grammar.rules) < 2000 and parse_text(grammar, "go go go")


def test_the_declared_encoding_is_obeyed(tmp_path):
    text = f'<?xml version="1.0" encoding="Shift_JIS"?>{HEADER}<rule id="a">東京</rule></grammar>'
    (tmp_path / "g.grxml").write_bytes(text.replace('"en"', '"ja"').encode("cp932"))
    assert load_grammar(tmp_path / "g.grxml").vocabulary() == ("東京",)

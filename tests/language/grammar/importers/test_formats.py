"""Telling formats and encodings apart, and files as other programs write them."""

import json
from pathlib import Path

import pytest

from hybrid._errors import InputError
from hybrid._files import decode_text
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.parsing._parser import parse_text


def load(folder, name, text, encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return load_grammar(folder / name, quiet=True)


@pytest.mark.parametrize(
    ("name", "text", "named"),
    [
        ("g.gram", "#ABNF 1.0;\n$a = ja | nein;", "ABNF form"),
        ("g.abnf", "#ABNF 1.0;\n$a = ja | nein;", "ABNF form"),
        ("g.fsg", "FSG_BEGIN g\nNUM_STATES 2", "Sphinx finite state"),
        ("g.gbnf", 'root ::= "ja" | "nein"', "BNF"),
        ("g.lark", 'start: "ja" | "nein"', "Lark"),
        ("g.json", json.dumps(["ja", "nein"]), "JSON, which is no grammar"),
        ("g.yml", "nlu:\n- intent: ja", "Rasa"),
        ("g.xml", "<?xml version='1.0'?><vxml></vxml>", "XML but no SRGS"),
        ("g.lm", "\\data\\\nngram 1=2", "ARPA"),
        ("g.rules", "S -> 'ja'", "NLTK grammar: give the file the suffix .cfg"),
        ("g.csv", "ja bitte;1\nnein danke;0", "none of the grammar formats"),
        ("g.dcg", "s --> [ja] [nein].", "1:12: expected"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, text, named):
    with pytest.raises(InputError, match=named):
        load(tmp_path, name, text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.yaml", "% a DCG may have any suffix\ns --> [ja]."),
        ("g.xml", "s(X) --> [ja]."),
        ("g.rules", "#JSGF V1.0; grammar g; public <s> = ja;"),
        ("g.gram", "public <s> = <x//y>; <x//y> = ja;"),
    ],
)
def test_the_content_tells_the_format(tmp_path, name, text):
    assert parse_text(load(tmp_path, name, text), "ja")


@pytest.mark.parametrize(
    ("declared", "encoding", "word"),
    [
        ("Shift_JIS", "cp932", "東京"),
        ("EUC-JP", "euc_jp", "東京"),
        ("JIS", "iso2022_jp", "東京"),
        ("MacRoman", "mac_roman", "öl"),
        ("ISO8859-15", "iso8859-15", "œuf"),
        ("ISO8859-1", "utf-8", "öl"),
        ("nonsense", "cp1252", "öl"),
        ("base64", "cp1252", "öl"),
    ],
)
def test_jsgf_in_the_encoding_of_its_header(tmp_path, declared, encoding, word):
    text = f"#JSGF V1.0 {declared} de;\ngrammar g; public <s> = {word};"
    assert load(tmp_path, "g.gram", text, encoding).vocabulary() == (word,)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("こんにちは\n電気をつけて", "cp932"),
        ("こんにちは\n電気をつけて", "euc_jp"),
        ("Licht in der Küche", "mac_roman"),
        ("Rollläden schließen", "mac_roman"),
        ("Größe, Hälfte, „Übermäßig“, Grüße für Ölöfen", "cp1252"),
        ("Škoda für Miloš, § 3, 5 €", "cp1252"),
        ("café déjà été", "cp1252"),
    ],
)
def test_legacy_encodings_are_told_apart(caplog, text, encoding):
    assert decode_text(text.encode(encoding), "file") == text and not caplog.text


def test_a_doubtful_encoding_is_warned_of(caplog):
    decode_text("schön".encode("mac_roman"), "file")
    assert "file: is read as Windows-1252, but may be" in caplog.text


def test_a_spreadsheets_quotes_are_undone(tmp_path):
    grammar = load(tmp_path, "p.txt", 'Sag ja\t"{""a"": 1}"\n"nein, danke"\nBond\t"007"')
    meanings = [parse_text(grammar, text).meaning for text in ("sag ja", "nein danke", "Bond")]
    assert meanings == ['{"a": 1}', "nein, danke", '"007"']


def test_the_released_prolog_file():
    grammar = load_grammar(Path(__file__).parent / "released/prolog-1.pl")
    assert parse_text(grammar, "Xiaomi saugt 2").meaning == [{"saugen": ["xiaomi"]}, 2]


@pytest.mark.parametrize("directive", ["consult(words)", "ensure_loaded('words.pl')", "[words]"])
def test_consulting_is_including(tmp_path, directive):
    (tmp_path / "words.pl").write_text("w --> [hallo].")
    assert parse_text(load(tmp_path, "g.pl", f":- {directive}.\ns --> w."), "hallo")


def test_univ_works_in_both_directions():
    grammar = grammar_from_text(
        "s(M) --> v(V), t(likes(anna, _)), {M =.. [V, anna]}. v(run) --> [a].\n"
        "t(T) --> v(_), [W], {T =.. [F, _, _], f(W) =.. [f, b]}, name(F).\n"
        "name(likes) --> [c]. name(hates) --> [d]."
    )
    assert parse_text(grammar, "a a b c").meaning == {"run": ["anna"]}
    assert not parse_text(grammar, "a a b d")


@pytest.mark.parametrize(
    ("helper", "cause"),
    [("p(N) :- N > 0.", "2:9: > is not supported"), ("p(N) :- N mod 2.", "2:1: a rule calls p")],
)
def test_a_clause_beyond_our_prolog_matters_only_if_a_rule_calls_it(helper, cause):
    assert parse_text(grammar_from_text(f"s --> [ja].\n{helper}\np(1)."), "ja")
    with pytest.raises(InputError, match=cause):
        grammar_from_text(f"s --> [ja], {{p(1)}}.\n{helper}\np(1).")


def test_operators_hold_in_the_files_that_are_included(tmp_path):
    (tmp_path / "words.pl").write_text("w(a and b) --> [hallo].")
    grammar = load(tmp_path, "g.pl", ":- op(500, xfy, and).\n:- [words].\ns(M) --> w(M).")
    assert parse_text(grammar, "hallo").meaning == {"and": ["a", "b"]}
    with pytest.raises(InputError, match="found and"):
        grammar_from_text("w(a and b) --> [hallo].")


@pytest.mark.parametrize(
    ("declared", "cause"),
    [("200, xf, km", "2:1: postfix"), ("200, xfy, ','", "2:1: .* cannot be"), ("a, b", "wrong")],
)
def test_operators_that_cannot_be_declared(declared, cause):
    with pytest.raises(InputError, match=cause):
        grammar_from_text(f"s --> [ja].\n:- op({declared}).")


def test_a_rule_in_its_expanded_form_is_not_lost_in_silence():
    grammar = grammar_from_text(
        "s --> det, n. det --> [die]. n --> [W], {n(W, sg)}.\ndet([eine|S], S).\nn(maus, sg)."
    )
    assert [(each.place.line, each.message) for each in grammar.draft.notices] == [
        (2, "the clauses of det/2 are passed over: write a rule with -->")
    ]


def test_a_jsgf_token_with_a_colon_still_counts_whole(tmp_path):
    grammar = load(tmp_path, "g.gram", "#JSGF V1.0 UTF-8 de; public <s> = zur re:publica {r};")
    assert parse_text(grammar, "zur re:publica").meaning == {"tags": ["r"]}
    assert "has no substitutions" in grammar.draft.notices[0].message


def test_a_remark_may_have_no_break_spaces(tmp_path):
    text = "# language: de\n# pronounce: Hue = /j u:/\nHue an".replace(" ", "\xa0")
    assert load(tmp_path, "p.txt", text).pronounce("hue") == (("j", "u:"),)


def test_a_comment_after_a_rhasspy_sentence_is_warned_of(tmp_path):
    grammar = load(tmp_path, "s.ini", "# language: de\n[An]\n  # oben\nLicht an ; unten")
    assert [(each.place.line, each.kind) for each in grammar.draft.notices] == [(4, "template")]


def test_a_tab_in_yaml_is_named(tmp_path):
    with pytest.raises(InputError, match=r"2:1: .* not tabs"):
        load(tmp_path, "s.yaml", "intents:\n\tAn: {}")

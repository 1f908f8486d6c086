import json
import unicodedata

import pytest

from hybrid._errors import InputError
from hybrid.language.grammar import _loading
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.parsing._parser import parse_text

DEVICES = """
:- list(device(kind), ["Radio"]).
s --> device({lamp, fan}):D, [an] ==> {on: D} ; device(door):D, [auf] ==> {open: D}.
"""


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HYBRID_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def compilations(monkeypatch):
    calls, compile_file = [], _loading._compile
    monkeypatch.setattr(_loading, "_compile", lambda *a: calls.append(a) or compile_file(*a))
    return calls


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.dcg").write_text(text, encoding="utf-8")
    return folder / "main.dcg"


def test_the_cache_follows_the_content_of_every_included_file(tmp_path, compilations):
    main = write(tmp_path, main=":- include(part). s --> t.", part="t --> [a].", deep="t --> [b].")
    edits = [
        ({}, ("a",), 1),
        ({}, ("a",), 1),
        ({"part": ":- include('deep.dcg')."}, ("b",), 2),
        ({"deep": "t --> [c]."}, ("c",), 3),
        ({}, ("c",), 3),
        ({"part": "t --> [a]."}, ("a",), 3),
    ]
    for files, words, compiled in edits:
        write(tmp_path, **files)
        assert (load_grammar(main).vocabulary(), len(compilations)) == (words, compiled)
    (tmp_path / "part.dcg").unlink()
    with pytest.raises(InputError, match="there is no part"):
        load_grammar(main)


def test_a_cached_grammar_parses_like_a_fresh_one(tmp_path, compilations):
    main = write(tmp_path, main=DEVICES + "s --> x(N), x(N) ==> N. x(1) --> [] ; [a].")
    for _ in range(2):
        grammar = load_grammar(main)
        assert parse_text(grammar, "Radio an").meaning == {"on": "Radio"}
        assert parse_text(grammar, "a").count == 2
    assert len(compilations) == 1
    assert "tor" in load_grammar(main, lists={"device": ["Tor"]}).vocabulary()


def test_files_that_include_each_other_are_read_once(tmp_path):
    main = write(
        tmp_path,
        main=":- include(part). :- language(en). s --> t.",
        part=":- include(main). :- language(ja). t --> [a].",
    )
    grammar = load_grammar(main)
    assert (parse_text(grammar, "a").count, grammar.language) == (1, "en")
    assert [file.name for file in grammar.files] == ["main.dcg", "part.dcg"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "decomposed"])
def test_a_grammar_is_the_same_however_it_was_saved(tmp_path, encoding):
    text = "% Türen\r\ns --> [tür],\r\n\töffnen.\r\nöffnen --> „schließen“.\r\n"
    if encoding == "decomposed":
        text, encoding = unicodedata.normalize("NFD", text), "utf-8"
    (tmp_path / "tür.dcg").write_bytes(text.encode(encoding))
    assert parse_text(load_grammar(tmp_path / "tür.dcg"), "TÜR schließen").text == "tür schließen"


def test_lists_replace_the_defaults_and_carry_features():
    entries = [
        {"text": "Große Lampe 2", "kind": "lamp", "value": "light.big"},
        {"text": "Tor", "kind": "door"},
        {"text": "Tor", "kind": "door"},
    ]
    grammar = grammar_from_text(DEVICES, lists={"device": entries})
    assert parse_text(grammar, "große lampe zwei an").meaning == {"on": "light.big"}
    assert parse_text(grammar, "tor auf").count == 1
    assert not parse_text(grammar, "Tor an")
    assert not parse_text(grammar, "Radio an")


def test_the_vocabulary_has_only_words_that_a_sentence_can_contain(tmp_path):
    main = write(tmp_path, main=DEVICES + "s --> [hallo] ; [welt]. unused --> [nie].")
    assert load_grammar(main, lists={"device": []}).vocabulary() == ("hallo", "welt")
    (tmp_path / "words.txt").write_text("HALLO\n\nfremd\n")
    assert load_grammar(main, vocabulary=tmp_path / "words.txt").vocabulary() == ("hallo",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"device": [', "lists.json:1:13: not JSON"),
        ("[]", "expected an object"),
        ('{"device": "Tor"}', "must be a list"),
        ('{"device": ["Tor", 3]}', 'entry 2 of "device" must be a text'),
        ('{"device": ["?!"]}', "no word to say"),
        (json.dumps({"device": [{"text": "Tor", "kind": {}}]}), '"kind" that is not'),
    ],
)
def test_bad_lists(tmp_path, content, cause):
    (tmp_path / "lists.json").write_text(content)
    with pytest.raises(InputError, match=cause):
        grammar_from_text(DEVICES, lists=tmp_path / "lists.json")


def test_a_list_that_the_grammar_lacks_is_reported(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(_loading._log, "handlers", [caplog.handler])
    load_grammar(write(tmp_path, main=DEVICES), lists={"devices": ["Tor"]})
    assert 'no open list "devices"; it has device' in caplog.text


def test_missing_empty_and_oversized_grammars(tmp_path):
    with pytest.raises(InputError, match=r"bundled grammar .*de/home"):
        load_grammar("de/hom")
    with pytest.raises(InputError, match="no such file"):
        load_grammar(tmp_path / "none.dcg")
    with pytest.raises(InputError, match="has no rules"):
        load_grammar(write(tmp_path, main="% nothing"))
    with pytest.raises(InputError, match="limit of 16 MB"):
        load_grammar(write(tmp_path, main=" " * (17 << 20)))

import pytest
from support.cli import hybrid


@pytest.fixture
def grammar(tmp_path):
    def write(text):
        (tmp_path / "g.dcg").write_text(text)
        return f"--grammar={tmp_path / 'g.dcg'}"

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_parse_answers_each_line_in_order(grammar, encoding):
    lines = ["„Tür“ auf!", "", "Tür Tür", "tür " * 600, "TÜR AUF"]
    rules = grammar("s --> thing, [auf] ==> open. thing --> ['Tür'].")
    outcome = hybrid("parse", rules, "--json", stdin="\r\n".join(lines).encode(encoding))
    statuses = [(each["status"], each["meaning"], each["parses"]) for each in outcome.objects]
    good, others = ("understood", "open", 1), ("rejected", "partial", "error")
    assert statuses == [good, *((status, None, 0) for status in others), good]
    assert outcome.status == 1


def test_parse_lists_the_best_derivations(grammar):
    rules = grammar("s --> [a] @ -1 ==> second ; [a] ==> first ; s @ -5.")
    [answer] = hybrid("parse", "a", rules, "--json", "--nbest", 2).objects
    assert [each["meaning"] for each in answer["alternatives"]] == ["first", "second"]
    assert answer["parses"] is None
    assert "infinitely many parses" in hybrid("parse", "a", rules).out


def test_words_are_not_read_as_markup(grammar):
    outcome = hybrid("parse", "[bold]x", grammar("s --> ['[bold]x']."))
    assert "s [bold]x" in outcome.out


def test_check_finds_each_slip_at_its_place(grammar):
    rules = grammar(
        "s --> phrase(nom), [grmpfl].\n"
        "s --> phrase.\n"
        "s --> frase(nom).\n"
        "s --> phrase(nmo) ; loop ; room.\n"
        "phrase(nom) --> [licht].\n"
        "loop --> [und], loop.\n"
        "spare --> [haus].\n"
        ":- list(room).\n"
    )
    outcome = hybrid("check", rules, "--json")
    assert [(each["line"], each["column"], each["kind"]) for each in outcome.objects] == [
        (1, 21, "unknown word"),
        (2, 7, "arity"),
        (3, 7, "undefined"),
        (4, 7, "clash"),
        (6, 10, "unproductive"),
        (7, 11, "unreachable"),
        (8, 4, "empty list"),
    ]
    assert "is it phrase?" in outcome.objects[2]["message"]
    assert outcome.status == 1


@pytest.mark.parametrize("name", ["de/sentences", "de/digits", "de/home", "en/coffee"])
def test_the_bundled_grammars_have_no_errors(name):
    outcome = hybrid("check", "--grammar", name)
    assert outcome.status == 0, outcome.out


def test_generate(grammar):
    outcome = hybrid("generate", grammar("s --> ['Licht', an] ==> on."), "--count", 2, "--json")
    assert outcome.objects == [{"text": "Licht an", "meaning": "on"}] * 2

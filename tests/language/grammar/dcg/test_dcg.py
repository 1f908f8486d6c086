"""The grammar notation, each feature beside a sentence that uses it."""

import pytest

from hybrid._errors import InputError
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.parsing._parser import parse_text

SENTENCES = [
    ("s --> [a], [b]?, [c].", ["a c", "a b c"], ["a b b c", "a"]),
    ("s --> [a]*, [b]+.", ["b", "a a b b"], ["a", "b a"]),
    ('s --> "Grüß  Gott" | [\'guten Tag\'].', ["grüß gott", "Guten Tag!"], ["gott"]),
    ("s --> „guten Tag“. % „so“ isn't code", ["guten tag"], ["so"]),
    ("s --> /* [a], */ [b]. % [c]", ["b"], ["a b"]),
    ("s --> x(C), y(C). x({m, n}) --> [a]. y({n, o}) --> [b]. y(o) --> [c].", ["a b"], ["a c"]),
    ("s --> x(C:{m, n}), x(C). x(m) --> [m]. x(o) --> [o].", ["m m"], ["o o"]),
    ("s --> x(N), (x(N) ; [c])+. x(1) --> [a]. x(2) --> [b].", ["a a c", "b c b"], ["a c b"]),
    ("s --> x(N)+. x(1) --> [a]. x(2) --> [b].", ["a b"], [""]),
    ("s --> ([a], {N = 1} ; [b], {N = 2}), x(N). x(1) --> [c].", ["a c"], ["b c"]),
    ("s --> [W], {member(W, [a, b]) ; W = c}.", ["a", "b", "c"], ["d"]),
    ("s --> [W], {p(X), atomic_list_concat([X, los], W)}. p(rat). p(X) :- X = zeit.",
     ["zeitlos"], ["zeit"]),
    ("s --> n(X), m(X). n(z) --> []. n(s(X)) --> [a], n(X). m(z) --> []. m(s(X)) --> [b], m(X).",
     ["", "a a b b"], ["a a b"]),
    ("s --> [a]?, [b]?, [c]?, [d]?, [e]?, [f]?, [g]?, [h]?.", ["", "b h", "a d e"], ["e d"]),
    (":- start(x(1)). y --> [c]. x(1) --> [a]. x(2) --> [b].", ["a"], ["b", "c"]),
    (
        "s --> [kauf], ...(noun_phrase).",
        ["kauf milch", "kauf frische milch", "kauf liter milch", "kauf reis", "kauf zorbix"],
        ["kauf was steht", "kauf steht brot", "kauf eins", "kauf milch löschen", "kauf saure"],
    ),
    ("s --> ...(noun), [timer].", ["tee timer"], ["grüner tee timer", "zwölf timer", "nie timer"]),
    (
        ":- language(en). s --> [buy], ...(noun_phrase).",
        ["buy brown bread"],
        ["buy no bread", "buy fifty", "buy bread turn off"],
    ),
    (":- reserved(nicht). s --> [sag], ... .", ["sag was du willst"], ["sag", "sag nicht das"]),
    ("s --> ['a.m.'], [7].", ["a.m. 7", "A.M. 7!", "a m sieben"], ["a.m. 8"]),
]  # fmt: skip


@pytest.mark.parametrize(("text", "good", "bad"), SENTENCES)
def test_sentences(text, good, bad):
    grammar = grammar_from_text(text)
    assert [each for each in good + bad if parse_text(grammar, each)] == good


DIGITS = " d --> [eins] ==> 1 ; [zwei] ==> 2 ; [drei] ==> 3."
MEANINGS = [
    ("s --> d:A, d:B ==> A * 10 + B - 1 / 2.", "zwei drei", 22.5),
    ("s --> d+.", "eins", [1]),
    ("s --> d, [und], d.", "eins und zwei", [1, 2]),
    ('s --> d+:L ==> [sum(L), join(L, ""), number(join(L, ",")) | L].',
     "eins zwei", [3, "12", 1.2, 1, 2]),
    ("s --> (d:N, [mal])*, [los] ==> N.", "eins mal drei mal los", [1, 3]),
    ("s --> (d:N, [mal])*, [los] ==> N.", "los", []),
    ("s --> [los], (d:N, [mal])? ==> {n: N, m: default(N, 1)}.", "los", {"m": 1}),
    ("s --> ([an] ==> true ; [aus] ==> false):S ==> {on: S}.", "aus", {"on": False}),
    ("s --> (['An'] ; [ganz, aus]):S ==> S.", "ganz aus", "ganz aus"),
    ("s --> [a, b]:S, [c]+:L ==> [S | L].", "a b c c", ["a b", "c", "c"]),
    ("s --> [sag], ... :T ==> T.", "sag Hallo du", "Hallo du"),
    ("s --> x:X ==> [X, words(X)]. x --> d, [mal].", "drei mal", [3, "drei mal"]),
    (":- capitalise(s). s --> x:X ==> words(X). x --> [vor, allem].", "vor allem", "vor allem"),
    ("s --> x+. x --> d:N ==> {o: {l: [N], n: N}}.", "eins zwei", {"o": {"l": [1, 2], "n": 2}}),
    ("s --> x(K), d:N ==> {K: if(N == 1, one, many)}. x(k) --> [].", "zwei", {"k": "many"}),
    ("s --> x(C):X, y(C) ==> X. x(C) --> [a] ==> C. y(dat) --> [b].", "a b", "dat"),
    ("s --> x:X ==> get(X, k). x --> [a] ==> {k: -1}.", "a", -1),
    ("s --> [a] @ -2 ==> rare ; [a] @ -1 ==> common.", "a", "common"),
    ("s --> [a], x. x --> [] @ -2 ==> rare ; [] @ -1 ==> common.", "a", "common"),
    ("s --> d?:A, [a]?, [b]?, [c]?, [e]?, d?:B, [f] ==> {a: A, b: B}.", "b zwei f", {"b": 2}),
]  # fmt: skip


@pytest.mark.parametrize(("text", "sentence", "meaning"), MEANINGS)
def test_meanings(text, sentence, meaning):
    assert parse_text(grammar_from_text(text + DIGITS), sentence).meaning == meaning


def test_without_any_meaning_the_start_arguments_are_the_meaning():
    grammar = grammar_from_text("s(P) --> n(X), v(X^P). n(tom) --> [tom]. v(X^run(X)) --> [runs].")
    assert parse_text(grammar, "Tom runs").meaning == {"run": ["tom"]}


def test_tree_has_the_features_of_its_context_and_no_helpers():
    grammar = grammar_from_text("""
        :- inline(rest/1).  :- capitalise(s).
        s --> det(C), rest(C), [so]?.
        det({nom, acc}) --> [das].
        rest(acc) --> ['Haus'].
    """)
    assert str(parse_text(grammar, "das haus so").tree) == "(s (det(acc) Das) Haus so)"


def test_lexicon_categories_are_nonterminals_that_mean_their_lemma():
    grammar = grammar_from_text(":- lexicon(de). s --> [den], noun(dat, pl, _, _).")
    best = parse_text(grammar, "den häusern")
    assert (best.text, best.meaning) == ("den Häusern", "Haus")
    assert parse_text(grammar, "den häuser") is None


ERRORS = [
    ("s --> [a]\nt --> [b].", 2, 1, "expected ',' or a full stop, found t"),
    ("s --> [a],\nt --> [b].", 2, 3, "a second -->"),
    ("s --> np(a, b.", 1, 14, "expected ',' or ')'"),
    ("s --> [a], .", 1, 12, "expected a term"),
    ("s --> [a]", 1, 10, "the file ends"),
    ("s --> ['a].", 1, 8, "not closed"),
    ("s --> [a]. /* b", 1, 12, "never closed"),
    ("s --> [Licht].", 1, 7, "['Licht']"),
    ("S --> [a].", 1, 1, "begins with a capital"),
    ("s --> NP(a).", 1, 7, "small letter"),
    ("s --> [a], !.", 1, 12, "the cut is not supported"),
    ("s --> [a], {X is 1}.", 1, 13, "is is not supported"),
    ("s --> [a], {shell(ls)}.", 1, 7, "shell/1 is not defined"),
    ("s --> [a], {p}. p :- p.", 1, 7, "calls itself"),
    ("s --> [a] @ 2.", 1, 13, "up to 0"),
    ("s --> [a] ==> M.", 1, 15, "M has no value"),
    ("s(M) --> t:M.", 1, 3, "cannot also be an argument"),
    ("s --> [a] ==> f(1).", 1, 15, "cannot use f"),
    ("s --> t({a, B}).", 1, 9, "plain values"),
    (":- strat(s).", 1, 4, "unknown directive"),
    (":- language(fr).", 1, 13, "de, en, ja"),
    (":- include('nowhere').", 1, 12, "there is no nowhere"),
    (":- start(s).\ns(a) --> [a].", 1, 10, "s/0, only s/1"),
    ("s(z) --> [].\ns(f(X)) --> s(X).", 2, 13, "ever larger terms"),
    ("s --> " + "(" * 60, 1, 57, "nest deeper than 50"),
    ("s --> " + "[a], " * 200 + "[a].", 1, 7, "at most 200 parts"),
]


@pytest.mark.parametrize(("text", "line", "column", "cause"), ERRORS, ids=[e[3] for e in ERRORS])
def test_errors_name_place_and_cause(text, line, column, cause):
    with pytest.raises(InputError) as raised:
        grammar_from_text(text)
    assert cause in raised.value.cause
    assert (raised.value.line, raised.value.column) == (line, column)


def test_an_error_draws_a_caret():
    with pytest.raises(InputError) as raised:
        grammar_from_text("s --> [a].\nt --> [b] [c].")
    assert str(raised.value).split("\n")[1:] == ["  t --> [b] [c].", "            ^"]


def test_values_that_do_not_go_together_name_the_rule():
    grammar = grammar_from_text("s --> t.\nt --> [a]:W ==> W + 1.")
    with pytest.raises(InputError, match=r":2:7: .* cannot add the text 'a' and the value 1"):
        _ = parse_text(grammar, "a").meaning

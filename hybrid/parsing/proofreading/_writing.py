"""Typed text with what speech lacks: capitals, marks and hyphens, as evidence for the parser.

This is for grammars with `:- proofread.` Nothing here is required of the writer. A reading that
goes against a word's letter case only costs more, and so does skipping a mark.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import is_literal, label
from hybrid.language.lexicon._lexicon import POSSIBLE_NAME, SENTENCE_BREAK, UNKNOWN
from hybrid.language.text._typed import TypedWord
from hybrid.language.text._words import normalise, spoken_words
from hybrid.parsing._columns import Leaf
from hybrid.parsing._text import check_length, check_size, literal_path, text_arcs
from hybrid.parsing.proofreading._doubts import doubted
from hybrid.parsing.proofreading._tokens import Token, Writing, kind_of, made_up

_MARK = re.compile(
    r"""(?P<end>[.!?…]+)(?=["'`„“”«»)]*(?:\s|$))
      | (?<!\d),|,(?!\d) | [;:](?!\d) | [()] | (?<=\s)(?:--?|[–—])(?=\s)""",
    re.VERBOSE,
)
_HYPHENATED = re.compile(r"(?<![\w.,])(?=[\d-]*[^\W\d_])([^\W_]+(?:-[^\W_]+)+|[A-Z]+\d+\b)")
# `1950er Jahre` is read as one word, as if it had a hyphen.
_SPACE_IN_DECADE = re.compile(r"(?<=\d0er) (?=[Jj]ahren?\b)")
_CLITIC = re.compile(r"\b([^\W\d_]+)['’]s\b")
_FINAL_MARKS = {"?": "question_mark", "!": "exclamation_mark"}
_KINDS_OF_COMMA = {":": "colon", "(": "bracket", "-": "dash", "--": "dash"}
_COMMA, _FULL_STOP = "comma", "full_stop"
_SKIPPED = {_COMMA: -3.0, SENTENCE_BREAK: -4.0}
_SKIPPED_FINAL_MARK = -3.0
_AGAINST_THE_CASE = -6.0
# A phone writes the first capital by itself, so that one alone says less about the nouns.
_AGAINST_THE_CASE_IF_ONLY_FIRST = -4.0
_ADJECTIVE_IN_A_NAME = -1.5  # das Rote Kreuz
# A word is a possible name up to this frequency, at a cost that grows from the lower one.
_RARE, _COMMON = 1.5, 4.6
_FREQUENCY_OF_COMPOUND = 2.7
_OPENING_NAME = -1.0
_HEADS_AFTER_HYPHEN = ("noun", "adjectival_noun", "adjective", "adverb", "name", UNKNOWN)


def is_proofread(grammar: Grammar) -> bool:
    """Proofreading knows German, and needs the lexicon's paradigms."""
    return grammar.draft.proofread and grammar.language == "de" and grammar.lexicon is not None


def plain_writing(grammar: Grammar, arcs: Sequence[TypedWord]) -> Writing:
    """Words without any evidence. Arcs beside a literal one add to its leaves."""
    leaves: dict[tuple[int, int], list[Leaf]] = {}
    for start, end, word, typed, weight in arcs:
        found = leaves.setdefault((start, end), [])
        found += [Leaf(each, typed, each.weight + weight) for each in grammar.readings(word)]
    path = [
        Token(arc.start, arc.end, arc.typed, tuple(leaves.pop((arc.start, arc.end))))
        for arc in literal_path(arcs)
    ]
    return Writing(path, [Token(*nodes, "", tuple(found)) for nodes, found in leaves.items()])


def read_writing(grammar: Grammar, text: str) -> Writing:
    """`text` for the grammar's `for_writing()` view."""
    check_size(text)
    whole = Writing([], [])
    opening = {0}  # the nodes at which a capital says nothing
    text = _CLITIC.sub(partial(_without_clitic, grammar), text)
    for piece, mark in _pieces(_SPACE_IN_DECADE.sub("-", text)):
        for number, part in enumerate(_HYPHENATED.split(piece)):
            if number % 2 and normalise(part) not in grammar:
                _append(whole, _hyphenated(grammar, part))
            else:
                _append(whole, plain_writing(grammar, text_arcs(grammar, part)))
        if mark and whole.tokens:
            _add_mark(whole.tokens, mark)
            if mark != ",":
                opening.add(whole.tokens[-1].end)
    while whole.tokens and _kind(whole.tokens[-1]) in (_COMMA, SENTENCE_BREAK):
        whole.tokens.pop()
    check_length(len(whole.words))
    tokens = list(_with_capitals(grammar, whole.tokens, opening))
    return whole._replace(tokens=list(doubted(grammar, tokens)))


def _without_clitic(grammar: Grammar, found: re.Match[str]) -> str:
    """`wir's` as `wir es` and `an's` as `ans`. After a name, it is a genitive and stays."""
    word = normalise(found[1])
    if normalise(found[0]).replace("’", "'") in grammar:
        return found[0]
    kinds = {label(reading.category.symbol) for reading in grammar.readings(word)}
    if "preposition" in kinds and f"{word}s" in grammar:
        return f"{found[1]}s"
    is_host = kinds & {"pronoun", "verb", "auxiliary", "subjunction", "complementiser"}
    return f"{found[1]} es" if is_host and "name" not in kinds else found[0]


def _append(whole: Writing, part: Writing) -> None:
    first = whole.tokens[-1].end if whole.tokens else 0
    for ours, theirs in zip(whole, part, strict=True):
        ours += [
            token._replace(start=token.start + first, end=token.end + first) for token in theirs
        ]


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    """Each stretch of text with the mark after it."""
    start = 0
    for mark in _MARK.finditer(text):
        piece, is_last = text[start : mark.start()], not any(map(str.isalnum, text[mark.end() :]))
        if mark[0] == "." and _is_shortened(piece.rpartition(" ")[2]):
            if not is_last:
                continue
            piece += "" if piece[-1].isdecimal() else "."
        yield piece, mark[0]
        start = mark.end()
    yield text[start:], ""


def _is_shortened(word: str) -> bool:
    """Whether a full stop after this word may belong to it: `3.`, `z. B.`, `Dr.`"""
    if word.isdecimal():
        return len(word) <= 3
    is_letter = len(word.rpartition(".")[2]) == 1 and word[-1].isalpha()
    return is_letter or spoken_words(f"{word}.", "de") != spoken_words(word, "de")


def _add_mark(tokens: list[Token], mark: str) -> None:
    """A sentence's end takes the place of a comma before it, and a comma that of its break."""
    is_end = mark[0] in ".!?…"
    if _kind(tokens[-1]) == (_COMMA if is_end else SENTENCE_BREAK):
        if mark in "()":
            return
        tokens.pop()
    kinds = [_FINAL_MARKS.get(mark[0], _FULL_STOP), SENTENCE_BREAK] if is_end else [_COMMA]
    if _kind(tokens[-1]) not in (_COMMA, SENTENCE_BREAK):
        for kind in kinds:
            names = (kind, _KINDS_OF_COMMA[mark]) if mark in _KINDS_OF_COMMA else (kind,)
            leaves, node = tuple(Leaf(made_up(n, ""), "", 0.0) for n in names), tokens[-1].end
            skipped = _SKIPPED.get(kind, _SKIPPED_FINAL_MARK)
            typed = "" if kind == SENTENCE_BREAK else mark
            tokens.append(Token(node, node + 1, typed, leaves, skipped))


def _kind(token: Token) -> str | None:
    return None if token.skipped is None else kind_of(token.leaves[0])


def _hyphenated(grammar: Grammar, typed: str) -> Writing:
    """One word, of the category of its last part: US-Regierung, 40-jährig, Ben-Gurion, A7."""
    front, _, last = typed.rpartition("-")
    leaves = [Leaf(made_up(UNKNOWN, typed), typed, -2.0)]
    for reading in grammar.readings(normalise(last)) if front else ():
        if label(reading.category.symbol) in _HEADS_AFTER_HYPHEN:
            titled = "-".join(map(str.capitalize, front.split("-")))
            shown = titled if front.islower() and reading.display[0].isupper() else front
            joined = replace(
                reading, display=f"{shown}-{reading.display}", meaning=f"{shown}-{reading.meaning}"
            )
            leaves.append(Leaf(joined, typed, reading.weight))
    return Writing([Token(0, 1, typed, tuple(leaves))], [])


def _with_capitals(grammar: Grammar, tokens: list[Token], opening: set[int]) -> Iterator[Token]:
    """Text that is all in small letters, or has a capital on every word, gives no evidence."""
    words = [token for token in tokens if token.typed[:1].isalpha()]
    inner = [token.typed[0].isupper() for token in words if token.start not in opening]
    is_cased = any(token.typed[0].isupper() for token in words)
    is_cased &= not (len(inner) > 2 and all(inner)) and not all(t.typed.isupper() for t in words)
    against = _AGAINST_THE_CASE if any(inner) else _AGAINST_THE_CASE_IF_ONLY_FIRST
    for token in tokens:
        last = token.typed.rpartition("-")[2]
        if not (is_cased and last[:1].isalpha()):
            yield token
        elif token.start in opening and last == token.typed:
            yield token._replace(leaves=token.leaves + _as_name(grammar, token.typed, True))
        else:
            yield token._replace(leaves=_weighed(grammar, token, last[0].isupper(), against))


def _weighed(grammar: Grammar, token: Token, capital: bool, against: float) -> tuple[Leaf, ...]:
    assert grammar.lexicon is not None
    leaves = token.leaves
    fits = [capital in _cases(grammar, leaf) for leaf in leaves]
    added = _as_name(grammar, token.typed, False) if capital else ()
    if not any(fits):
        if normalise(token.typed) in grammar.lexicon.function_words:
            return leaves
        added += _other_readings(token, capital)
    elif capital:
        added += tuple(_as_nouns(leaves, -0.5))
    if not any(fits) and not added:
        return leaves
    # A reading's cost holds the odds of its letter case, which is now known.
    best = max((leaf.weight for leaf in compress(leaves, fits)), default=0.0)
    gain = -best if against == _AGAINST_THE_CASE else 0.0
    weighed = (
        leaf._replace(weight=leaf.weight + (gain if fit else _against(leaf, against)))
        for leaf, fit in zip(leaves, fits, strict=True)
    )
    return (*weighed, *added)


def _against(leaf: Leaf, usual: float) -> float:
    return _ADJECTIVE_IN_A_NAME if kind_of(leaf) == "adjective" else usual


def _other_readings(token: Token, capital: bool) -> tuple[Leaf, ...]:
    """What a word may be if no reading has its letter case: der Kranke, Herr Rau, wärmstens."""
    if capital:
        name = Leaf(made_up(UNKNOWN, token.typed), token.typed, -1.0)
        return (*_as_nouns(token.leaves, 0.0), name)
    is_unknown = any(kind_of(leaf) == UNKNOWN for leaf in token.leaves)
    return (Leaf(made_up("adverb", token.typed), token.typed, -3.0),) if is_unknown else ()


def _as_nouns(leaves: Sequence[Leaf], weight: float) -> Iterator[Leaf]:
    for leaf in leaves:
        ending = leaf.reading.category.term[1] if kind_of(leaf) == "adjective" else None
        if isinstance(ending, str) and ending != "none":
            noun = made_up("adjectival_noun", leaf.typed, ending)
            yield Leaf(replace(noun, meaning=leaf.reading.meaning), leaf.typed, weight)


def _as_name(grammar: Grammar, typed: str, is_opening: bool) -> tuple[Leaf, ...]:
    """A name that the lexicon lacks may pass for a compound: Man|asse."""
    assert grammar.lexicon is not None
    frequency = grammar.lexicon.frequency(typed)
    weight = _OPENING_NAME if is_opening and frequency else 0.0
    if not frequency and not is_opening and grammar.lexicon.analyse(typed):
        frequency = _FREQUENCY_OF_COMPOUND
    if frequency > _COMMON or not typed[0].isupper():
        return ()
    return (Leaf(made_up(POSSIBLE_NAME, typed), typed, weight - 1.3 * max(0, frequency - _RARE)),)


def _cases(grammar: Grammar, leaf: Leaf) -> set[bool]:
    """Whether a reading is spelled with a capital. The rules may spell a word in both ways."""
    symbol = leaf.reading.category.symbol
    if is_literal(symbol):
        return grammar.derived(_cases_of_literals).get(symbol, {False, True})
    return {leaf.reading.display.rpartition("-")[2][:1].isupper()}


def _cases_of_literals(grammar: Grammar) -> dict[str, set[bool]]:
    cases: dict[str, set[bool]] = {}
    for production in grammar.draft.productions:
        for part in production.body:
            if part.spelling:
                cases.setdefault(part.term[0], set()).add(part.spelling[0].isupper())
    return cases

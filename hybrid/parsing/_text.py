"""Words and typed sentences as the arcs that the parsers take."""

from collections.abc import Sequence

from hybrid._errors import HybridError
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar.words._terminals import ways_of_terminal
from hybrid.language.text._typed import TypedWord, passing_over, typed_lattice, with_written_words
from hybrid.language.text._words import normalise, tokenize

MAX_WORDS = 500
MAX_CHARACTERS = 10_000

_PUNCTUATION = '.,;:!?"„“”«»()'


def word_arcs(words: Sequence[str]) -> list[TypedWord]:
    check_length(len(words))
    return [TypedWord(at, at + 1, normalise(word), word) for at, word in enumerate(words)]


def text_arcs(grammar: Grammar, text: str) -> list[TypedWord]:
    """The ways to read `text` aloud; as it is, if the grammar has its `.` or `a.m.`."""
    check_size(text)
    written = text.split()
    own = grammar.derived(_unspoken_words)
    if own:
        kept = [w if normalise(w) in own else w.strip(_PUNCTUATION) for w in written]
        if any(normalise(word) in own and not _is_figure(word) for word in kept):
            return word_arcs([word for word in kept if word])
    arcs = typed_lattice(text, grammar.language, grammar, compounds=grammar.compounds)
    check_length(len(literal_path(arcs)))
    if own:
        arcs = with_written_words(arcs, grammar.derived(_ways_of_unspoken_words), text)
    return passing_over(arcs, grammar.draft.courtesy) if grammar.draft.courtesy else arcs


def check_size(text: str) -> None:
    if len(text) > MAX_CHARACTERS:
        raise HybridError(f"a sentence has at most {MAX_CHARACTERS:,} characters")
    check_length(len(text.split()))


def literal_path(arcs: Sequence[TypedWord]) -> list[TypedWord]:
    """The reading that takes every word as it was typed."""
    leaving = {arc.start: arc for arc in reversed(arcs)}
    path: list[TypedWord] = []
    while arc := leaving.get(path[-1].end if path else 0):
        path.append(arc)
    return path


def _unspoken_words(grammar: Grammar) -> frozenset[str]:
    return frozenset(
        word
        for word in grammar.own_words()
        if not word.isalpha() and (tokenize(word) != [word] or any(map(str.isdigit, word)))
    )


def _is_figure(word: str) -> bool:
    return any(map(str.isdecimal, word))


def _ways_of_unspoken_words(grammar: Grammar) -> list[tuple[str, tuple[str, ...]]]:
    words = sorted(grammar.derived(_unspoken_words))
    return [(word, way) for word in words for way in ways_of_terminal(word, grammar.language)]


def check_length(words: int) -> None:
    if words > MAX_WORDS:
        raise HybridError(f"a sentence has at most {MAX_WORDS} words; this one has {words:,}")

"""Learners' slips that the rules would take for something else: `gehte` for a name.

The doubted reading costs so much that an edit can beat it. Where none does, the parse stands.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from hybrid.language.grammar._grammar import Grammar
from hybrid.language.lexicon._lexicon import UNKNOWN, Lexicon
from hybrid.language.text._words import normalise
from hybrid.parsing._columns import Leaf
from hybrid.parsing.proofreading._tokens import Token, kind_of, made_up

_DOUBTED = -6.0
_ENDINGS = ("etest", "test", "eten", "ten", "ete", "te", "est", "et", "st", "t", "en")
_SHORTEST_STEM = 3
_PREPOSITIONS_OF_PLACE = ("in", "auf", "unter", "neben", "hinter")
_CASE_OF_PLACE = {
    **dict.fromkeys(("liegen", "sitzen", "wohnen"), "dat"),
    **dict.fromkeys(("legen", "setzen", "stellen"), "acc"),
}
_LONGEST_PLACE = 3  # words after the preposition


def doubted(grammar: Grammar, tokens: Sequence[Token]) -> Iterator[Token]:
    assert grammar.lexicon is not None
    for number, token in enumerate(tokens):
        leaves = token.leaves
        unknown = [leaf for leaf in leaves if kind_of(leaf) == UNKNOWN]
        if unknown and token.typed.islower() and misinflected_verb(grammar.lexicon, token.typed):
            leaves = _dearer(unknown)
        elif is_comparison_with_mehr(tokens[number : number + 4]):
            leaves = _dearer(leaves)
        elif case := _case_of_place(tokens, number):
            fitting = made_up("preposition", normalise(token.typed), case)
            leaves = (Leaf(fitting, token.typed, 0.0), *_dearer(leaves))
        yield token._replace(leaves=leaves)


def _dearer(leaves: Sequence[Leaf]) -> tuple[Leaf, ...]:
    return tuple(leaf._replace(weight=leaf.weight + _DOUBTED) for leaf in leaves)


def misinflected_verb(lexicon: Lexicon, word: str) -> str | None:
    """The infinitive behind a word that has no reading: gehte, getrinkt, geanruft, aufgesteht."""
    without_ge = (word[: ge.start()] + word[ge.end() :] for ge in re.finditer("ge", word))
    for form in (word, *without_ge):
        for stem in (form.removesuffix(end) for end in _ENDINGS if form.endswith(end)):
            for infinitive in (f"{stem}en", f"{stem}n") if len(stem) >= _SHORTEST_STEM else ():
                readings = lexicon.analyse(infinitive)
                if any(each.kind == "verb" and each.lemma == infinitive for each in readings):
                    return infinitive
    return None


def is_comparison_with_mehr(tokens: Sequence[Token]) -> bool:
    """Whether these begin like `mehr groß als ich`, and not like `mehr breit als lang`."""
    words = [normalise(token.typed) for token in tokens]
    if len(words) < 4 or (words[0], words[2]) != ("mehr", "als"):
        return False
    first, second = (
        any(leaf.reading.category.term[1:] == ("none", "pos") for leaf in token.leaves)
        for token in (tokens[1], tokens[3])
    )
    return first and not second


def _case_of_place(tokens: Sequence[Token], number: int) -> str | None:
    """The case after a preposition that gives the place of `liegen` or the goal of `legen`.

    That is sure only for the clause's one preposition, at its end, and where no particle follows.
    """
    if normalise(tokens[number].typed) not in _PREPOSITIONS_OF_PLACE:
        return None
    before, after = (
        list(takewhile(lambda token: token.skipped is None, side))
        for side in (tokens[:number][::-1], tokens[number + 1 :])
    )
    if not 2 <= len(after) <= _LONGEST_PLACE or not _has(after[-1], "noun"):
        return None
    others = ("preposition", "contraction", "particle", "auxiliary")
    if any(_has(token, *others) for token in before + after):
        return None
    verbs = (leaf for token in before for leaf in token.leaves if kind_of(leaf) == "verb")
    best = max(verbs, key=lambda leaf: leaf.weight, default=None)
    return _CASE_OF_PLACE.get(str(best.reading.meaning)) if best else None


def _has(token: Token, *kinds: str) -> bool:
    return any(kind_of(leaf) in kinds for leaf in token.leaves)

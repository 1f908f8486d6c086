"""What a speaker may add to a sentence, or say differently, without changing what it means."""

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from itertools import chain, islice, product
from typing import NamedTuple

import numpy as np

from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Topology
from hybrid.confidence._sentence_checks import SentenceChecks, Words
from hybrid.confidence._word_trees import Entry, entries_of
from hybrid.language.grammar._grammar import Grammar
from hybrid.search._decoding import Hypothesis

_COURTESY = {
    "de": "bitte, danke, danke schön, vielen dank, hallo, hey, okay, also, ja",
    "en": "please, thanks, thank you, hello, hi, hey, okay",
    "ja": "すみません, ください, おねがいします",
}
# Each with the ways in which it is said.
_HESITATIONS = {
    "de": {"äh": "E:, E, e:, @, 9, 2:", "ähm": "E: m, E m, e: m, @ m, 9 m, 2: m", "hm": "m, h m"},
    "en": {"uh": "AH, AX, ER, EH", "um": "AH M, AX M, ER M, EH M", "hm": "M, HH M"},
    "ja": {"えー": "e", "えーと": "e t o", "あのー": "a n o", "んー": "N"},
}
# A hesitation is drawn out, which tells "ähm" from "im". It stays so long in each state.
_HESITATION_SECONDS = 0.06
_FILLER_COST = 2.0

_ARTICLES = {
    "de": ({"der", "die", "das", "den", "dem", "des"}, {"ein", "eine", "einen", "einem", "einer"}),
    "en": ({"a", "an", "the"},),
}
_GERMAN_ENDINGS = frozenset({"", "e", "em", "en", "er", "es", "m", "n", "r", "s"})
_MOST_VARIANTS = 16


class Edit(NamedTuple):
    """The words `first` to `stop` of a sentence give way to others. Either side may be empty."""

    first: int
    stop: int
    words: Words


def edits(old: Words, new: Words, offset: int = 0) -> list[Edit]:
    """What makes `new` of `old`, which begins so many words into its sentence."""
    if set(old).isdisjoint(new):
        return [Edit(offset, offset + len(old), new)]
    changes = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return [
        Edit(offset + i, offset + j, new[k:n]) for kind, i, j, k, n in changes if kind != "equal"
    ]


def is_article(language: str, word: str) -> bool:
    return any(word in articles for articles in _ARTICLES.get(language, ()))


class Harmless:
    """The harmless speech of one grammar."""

    def __init__(self, grammar: Grammar, checks: SentenceChecks) -> None:
        self._grammar, self._checks = grammar, checks
        self._lexicon = grammar.any_lexicon()
        self._hesitations = _HESITATIONS.get(grammar.language, {})
        self._is_form_of = lru_cache(1 << 12)(self._are_forms_of_one_word)

    @cached_property
    def _courtesy(self) -> set[Words]:
        """A phrase that is a sentence of the grammar, as "ja" may be, is no mere courtesy."""
        draft = self._grammar.draft
        usual = _COURTESY[draft.language].split(", ") if draft.usual_courtesy else []
        phrases = {tuple(phrase.split()) for phrase in usual}
        harmless = {words for words in phrases if not self._checks.parse(words, False)}
        return harmless | {tuple(phrase.split()) for phrase in draft.courtesy}

    def fillers(self, topology: Topology, frame_seconds: float) -> Iterator[Entry]:
        """What may stand between any two words. A pause has no name."""
        yield Entry("", topology.states(None, SILENCE, None))
        if self._grammar.ngram:
            return
        frames = round(_HESITATION_SECONDS / frame_seconds)
        for word, listed in self._hesitations.items():
            variants = [tuple(variant.split()) for variant in listed.split(", ")]
            for entry in entries_of(word, variants, topology, -_FILLER_COST):
                yield entry._replace(states=np.repeat(entry.states, frames).tolist())
        words = sorted({word for phrase in self._courtesy for word in phrase})
        said = dict(zip(words, self._lexicon.pronounce_all(words), strict=True))
        for phrase in sorted(self._courtesy):
            choices = islice(product(*map(said.__getitem__, phrase)), _MOST_VARIANTS)
            variants = [tuple(chain.from_iterable(choice)) for choice in choices]
            yield from entries_of(" ".join(phrase), variants, topology, -_FILLER_COST)

    def keeps_meaning(self, hypothesis: Hypothesis, other: Words, changes: Iterable[Edit]) -> bool:
        """Whether someone who said `other` meant the hypothesis.

        The grammar decides where it has both sentences. Otherwise each difference must be harmless.
        """
        own = tuple(word.word for word in hypothesis.words)
        if hypothesis.meaning is not None:
            has_wildcard = any(word.wildcard for word in hypothesis.words)
            if found := self._checks.parse(other, has_wildcard):
                return found.meaning == hypothesis.meaning
        return all(self._is_harmless(own, edit) for edit in changes)

    def _is_harmless(self, own: Words, edit: Edit) -> bool:
        old, new = own[edit.first : edit.stop], edit.words
        if not old:
            beside = own[max(edit.first - 1, 0) : edit.first + 1]
            is_stutter = len(new) == 1 and new[0] in beside
            return is_stutter or new in self._courtesy or self._hesitations.keys() >= set(new)
        if len(old) == len(new) and all(map(self._is_form_of, old, new)):
            return True
        return "".join(old) == "".join(new)

    def _are_forms_of_one_word(self, one: str, other: str) -> bool:
        """Whether two words differ only in case, number or gender, or as articles do."""
        language = self._grammar.language
        if any({one, other} <= articles for articles in _ARTICLES.get(language, ())):
            return True
        stem = next(one[:n] for n in range(len(one), -1, -1) if other.startswith(one[:n]))
        endings = {one.removeprefix(stem), other.removeprefix(stem)}
        if language == "en":
            return len(stem) > 3 and endings == {"", "s"}
        if language != "de" or len(stem) < 3 or not endings <= _GERMAN_ENDINGS:
            return False
        return bool(self._lexemes(one) & self._lexemes(other))

    def _lexemes(self, word: str) -> set[tuple[object, ...]]:
        """An adjective's degree is part of it here: "heller" is not "hell"."""
        forms = self._lexicon.analyse(word)
        return {(f.kind, f.lemma, f.kind == "adjective" and f.category[-1]) for f in forms}

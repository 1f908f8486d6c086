"""The compiled grammar that every format becomes and every decoder uses."""

import copy
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from hybrid._cache import cached
from hybrid.acoustic._phones import Pronunciation
from hybrid.language.grammar._categories import Category, Reading, category
from hybrid.language.grammar._compiling import Compiled
from hybrid.language.grammar._draft import LANGUAGES
from hybrid.language.grammar._rules import (
    WILDCARD,
    Symbol,
    is_literal,
    literal,
    nonterminal,
    wildcard,
)
from hybrid.language.grammar._spoken_rules import spoken_rules
from hybrid.language.grammar._terms import Term, Var, one_of
from hybrid.language.grammar._wildcards import ANY, narrow_roles
from hybrid.language.lexicon._lexicon import load_lexicon, pronouncer

if TYPE_CHECKING:
    from hybrid.language.lexicon._lexicon import Lexicon

T = TypeVar("T")
WordClasses = dict[frozenset[Category], tuple[str, ...]]

# How many of a lexicon's commonest forms the first pass knows when no vocabulary is given.
OPEN_VOCABULARY = 60_000
# For each word, so that a parse which explains a word beats one that skips it.
WILDCARD_WEIGHT = -2.0
_REMEMBERED_WORDS = 200_000


class Grammar:
    """Rules without empty bodies, and the readings of words."""

    def __init__(
        self,
        name: str,
        compiled: Compiled,
        *,
        vocabulary: frozenset[str] | None = None,
        other_files: Iterable[Path] = (),
    ) -> None:
        draft = compiled.draft
        self.name = name
        self.draft = draft
        self.stated = compiled.stated
        self.language = draft.language
        self.ngram = draft.ngram
        self.compounds = draft.compounds
        self.pronunciations = draft.pronunciations
        self._all_rules = compiled.rules
        self.rules = spoken_rules(compiled) if draft.proofread else compiled.rules
        self.start_term = compiled.start
        self.start: Symbol = compiled.start[0]
        self.empty_sentences = compiled.empty_sentences
        self.accepts_empty = bool(compiled.empty_sentences)
        self.symbols = frozenset({self.start}.union(*(rule.body for rule in self.rules)))
        self.has_wildcard = WILDCARD in self.symbols
        self._lexicon_files = tuple(Path(n) for n in draft.lexicons if n not in LANGUAGES)
        read = [Path(path) for path, digest in draft.digests.items() if digest]
        self.files = (*read, *self._lexicon_files, *other_files)
        self.allowed_words = vocabulary
        self._readings: dict[str, tuple[Reading, ...]] = {}
        self._any_word_is_wild = self.has_wildcard
        self._lexical_categories: dict[Any, Category] = {}
        self._derived: dict[Callable[..., Any], Any] = {}

    def __repr__(self) -> str:
        return f"<Grammar {self.name}: {len(self.rules)} rules>"

    def derived(self, build: Callable[["Grammar"], T]) -> T:
        """`build(self)`, made once: where the layers above keep their tables."""
        if build not in self._derived:
            self._derived[build] = build(self)
        return self._derived[build]

    def forget(self, build: Callable[["Grammar"], Any]) -> None:
        """Drop what `derived` keeps for `build`."""
        self._derived.pop(build, None)

    @cached_property
    def lexicon(self) -> "Lexicon | None":
        if not self.draft.lexicons:
            return None
        return load_lexicon(self.language, self._lexicon_files)

    def __contains__(self, word: Any) -> bool:
        """Whether the rules, lists or lexicon have this word: no guess and no wildcard."""
        return bool(self.own_readings(word) or (self.lexicon and self.lexicon.analyse(word)))

    def readings(self, word: str) -> tuple[Reading, ...]:
        """What a lower-case word can be in this grammar's rules."""
        if (known := self._readings.get(word)) is not None:
            return known
        if len(self._readings) > _REMEMBERED_WORDS:
            self._readings.clear()
        found = self.own_readings(word)
        if self.lexicon and word != WILDCARD:
            forms = self.lexicon.analyse(word) or (() if found else self.lexicon.guess(word))
            found += [
                Reading(lexical, form.spelling, form.lemma, -form.cost)
                for form in forms
                if (lexical := self._lexical_category(form.category)).symbol in self.symbols
            ]
        if word == WILDCARD or (self._any_word_is_wild and word not in self.draft.reserved):
            found.append(
                Reading(category(wildcard(self._roles(word))), word, None, WILDCARD_WEIGHT)
            )
        self._readings[word] = tuple(found)
        return self._readings[word]

    def _roles(self, word: str) -> Term:
        """The roles in which a wildcard takes this word."""
        if word == WILDCARD:
            return Var()
        if not self._has_narrow_wildcard:
            return ANY
        return one_of(narrow_roles(word, self.lexicon or load_lexicon(self.language)) | {ANY})

    @cached_property
    def _has_narrow_wildcard(self) -> bool:
        terms = (term for rule in self.rules for term in rule.body_terms)
        return any(term[0] == WILDCARD and term != wildcard() for term in terms)

    def for_writing(self) -> "Grammar":
        """This grammar with the rules that need marks or capitals, which speech does without."""
        return self if len(self.rules) == len(self._all_rules) else self.derived(Grammar._written)

    def _written(self) -> "Grammar":
        view = copy.copy(self)
        view.rules, view._readings, view._derived = self._all_rules, {}, {}
        view.symbols = self.symbols.union(*(rule.body for rule in view.rules))
        return view

    def any_lexicon(self) -> "Lexicon":
        """The grammar's own lexicon, or else that of its language."""
        return self.lexicon or load_lexicon(self.language)

    def for_search(self) -> "Grammar":
        """This grammar with a wildcard that takes only the word WILDCARD, for any stretch."""
        if not self.has_wildcard:
            return self
        view = copy.copy(self)
        view._readings, view._any_word_is_wild = {}, False
        return view

    def own_readings(self, word: str) -> list[Reading]:
        """The readings that the rules and lists give a word, without those of the lexicon."""
        listed = self.draft.entries.get(word, ())
        found = [reading for reading in listed if reading.category.symbol in self.symbols]
        if (symbol := literal(word)) in self.symbols:
            found.append(Reading(category((symbol,)), word))
        return found

    def _lexical_category(self, given: Any) -> Category:
        if given not in self._lexical_categories:
            name, *arguments = (given,) if isinstance(given, str) else given
            term = nonterminal(name, *map(_lexical_term, arguments))
            self._lexical_categories[given] = category(term)
        return self._lexical_categories[given]

    def pronounce(self, word: str) -> tuple[Pronunciation, ...]:
        """As the grammar's files say, or else as its lexicon or its language's does."""
        return self.pronunciations.get(word) or self._pronouncer.pronounce(word)

    def knows_pronunciation(self, word: str) -> bool:
        """False if `pronounce` has to guess."""
        return word in self.pronunciations or self._pronouncer.knows(word)

    @property
    def _pronouncer(self) -> Any:
        return self.lexicon or pronouncer(self.language)

    def own_words(self) -> list[str]:
        """The words of the rules and lists, as opposed to those of the lexicon."""
        return self.derived(Grammar._own_words)

    def written_words(self) -> list[str]:
        """`own_words` without the forms that were made up for a list's entries."""
        made_up = self.draft.listed_forms - self.draft.listed_words
        return [word for word in self.own_words() if word not in made_up]

    def _own_words(self) -> list[str]:
        words = {symbol[1:-1] for symbol in self.symbols if is_literal(symbol)}
        for word, readings in self.draft.entries.items():
            if any(reading.category.symbol in self.symbols for reading in readings):
                words.add(word)
        return sorted(words)

    @property
    def has_closed_vocabulary(self) -> bool:
        """Whether speech can hold no words but those of `vocabulary`."""
        return self.allowed_words is not None or not (self.lexicon and self.lexicon.inflects)

    def vocabulary(self) -> tuple[str, ...]:
        """The lower-case forms that a search knows from the start, sorted."""
        return self.derived(Grammar._vocabulary)

    def _vocabulary(self) -> tuple[str, ...]:
        return tuple(sorted(word for words in self.word_classes().values() for word in words))

    def word_classes(self) -> WordClasses:
        """The vocabulary, grouped into words that the parser cannot tell apart."""
        return self.derived(Grammar._cached_classes)

    def _cached_classes(self) -> WordClasses:
        """Analysing a lexicon's words takes seconds, so the result is kept between runs."""
        if self.lexicon is None:
            return self._find_classes()
        own = [(w, [each.category for each in self.own_readings(w)]) for w in self.own_words()]
        allowed = None if self.allowed_words is None else sorted(self.allowed_words)
        key = (self.lexicon.fingerprint, repr((sorted(self.symbols), own, allowed)))
        return cached("vocabulary", key, self._find_classes)

    def _find_classes(self) -> WordClasses:
        candidates = set(self.own_words() if self.allowed_words is None else self.allowed_words)
        if self.lexicon and self.allowed_words is None:
            candidates.update(self.lexicon.common_words(OPEN_VOCABULARY))
            candidates.update(self.lexicon.function_words, self.lexicon.user_words())
        classes: dict[frozenset[Category], list[str]] = {}
        readings = self.for_search().readings
        for word in sorted(candidates):
            found = (reading.category for reading in readings(word))
            if categories := frozenset(each for each in found if each.symbol != WILDCARD):
                classes.setdefault(categories, []).append(word)
        return {categories: tuple(words) for categories, words in classes.items()}


def _lexical_term(given: Any) -> Term:
    """The lexicon writes a set of values as a frozenset, and any value as None."""
    if given is None:
        return Var()
    if isinstance(given, frozenset):
        return one_of(given)
    return tuple(map(_lexical_term, given)) if isinstance(given, tuple) else given

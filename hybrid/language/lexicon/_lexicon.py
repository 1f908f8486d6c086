"""A language's words: full forms, inflected forms and users' entries behind one front."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from hybrid._cache import cached
from hybrid._errors import HybridError
from hybrid._files import StrPath, bundled, read_bytes
from hybrid.acoustic._phones import PHONE_SETS, Pronunciation
from hybrid.language.lexicon._compounds import Compounds
from hybrid.language.lexicon._headwords import add_headword
from hybrid.language.lexicon._lexicon_file import FullForm, entry_lines, read_entry
from hybrid.language.lexicon._morphology import MODIFIER, Morphology, cost_frequency, frequency_cost
from hybrid.language.lexicon._reading_costs import Capitals, Genders, relative_to_best
from hybrid.language.lexicon._stems import Stem
from hybrid.language.lexicon._valency import completed
from hybrid.language.lexicon._word_forms import WordForm
from hybrid.language.pronunciation._pronunciation import Pronouncer
from hybrid.language.text._tables import table_lines
from hybrid.language.text._words import MAX_WORD_LETTERS, normalise, respelled

UNKNOWN = "unknown"
POSSIBLE_NAME, SENTENCE_BREAK = "possible_name", "sentence_break"
# No word has these. They come from the marks and capitals of typed text.
TYPED_CATEGORIES = (
    *("comma", "colon", "dash", "bracket", "full_stop", "question_mark", "exclamation_mark"),
    *(SENTENCE_BREAK, POSSIBLE_NAME),
)

# Rarer readings than this add no pronunciation and no stem to the search.
_HIGHEST_SEARCHED_COST = 3.0
_COST_BESIDE_FUNCTION_WORD = 0.5
_COST_OF_COPULA_AS_VERB = 9.0
_UNRANKED_FREQUENCY = 1.5
_FUNCTION_WORD_FREQUENCY = 6.0
_YEAR, _YEARS = "year", range(1100, 2100)
# Before 1996, ss was written ß at the end of a word and before a consonant.
_OLD_SHARP_S = re.compile("ß(?![aeiouäöü])")
_COST_OF_OLD_SPELLING = 4.0
_COST_OF_PLACE = 1.5
_REMEMBERED_WORDS = 1 << 17


class SpottedStem(NamedTuple):
    """What the spotter looks for, and the words that it is expanded to when chosen."""

    spelling: str
    pronunciations: tuple[Pronunciation, ...]
    words: tuple[str, ...]
    is_full_form: bool


class _FullForms:
    """Bundled .lex files, whose lines are read when first asked for."""

    def __init__(self, language: str, paths: Iterable[Path]) -> None:
        self._language = language
        self.lines: dict[str, list[tuple[str, Path, int]]] = {}
        for path in paths:
            for number, line in entry_lines(path):
                word = line.split(maxsplit=1)[0].lower()
                self.lines.setdefault(word, []).append((line, path, number))

    def of(self, word: str) -> list[FullForm]:
        entries = (
            read_entry(line, self._language, path, number)
            for line, path, number in self.lines.get(word, ())
        )
        return [entry for entry in entries if isinstance(entry, FullForm)]

    def of_lemma(self, lemma: str) -> list[FullForm]:
        """Only the lines that name this lemma are read."""
        entries = (entry for word in self._by_lemma.get(lemma, ()) for entry in self.of(word))
        return [entry for entry in entries if entry.form.lemma == lemma]

    @cached_property
    def _by_lemma(self) -> dict[str, dict[str, None]]:
        words: dict[str, dict[str, None]] = {}
        for word, lines in self.lines.items():
            for line, _, _ in lines:
                lemma = (line.partition("lemma=")[2] or line).split(maxsplit=1)[0]
                words.setdefault(lemma, {})[word] = None
        return words

    def forms(self) -> Iterator[WordForm]:
        return (entry.form for word in self.lines for entry in self.of(word))


class Lexicon:
    """Words are looked up in any letter case."""

    def __init__(self, language: str, extra: tuple[StrPath, ...] = (), folder: Path | None = None):
        if language not in PHONE_SETS:
            known = ", ".join(PHONE_SETS)
            raise HybridError(f"there is no lexicon for {language!r}; the languages are {known}")
        self.language = language
        self.extra = extra
        self._folder = folder or bundled("lexicon", language)
        self._function_words = _FullForms(
            language, sorted(self._folder.glob("function_words/*.lex"))
        )
        self._full_forms = _FullForms(language, sorted(self._folder.glob("*.lex")))
        self._user_forms: dict[str, list[WordForm]] = {}
        self._user_stems: list[Stem] = []
        self.pronouncer = Pronouncer(language, self._folder, self._phones_of_readings)
        for path in extra:
            self._add_file(path)
        self.analyse = lru_cache(_REMEMBERED_WORDS)(self._analyse)
        self.pronounce = self.pronouncer.pronounce
        self.knows = self.pronouncer.knows

    def __reduce__(self) -> tuple[object, ...]:
        return load_lexicon, (self.language, self.extra)

    @property
    def inflects(self) -> bool:
        """Whether its words are made of stems and endings."""
        return (self._folder / "word_grammar.txt").exists()

    @cached_property
    def morphology(self) -> Morphology | None:
        return Morphology(self._folder) if self.inflects else None

    @cached_property
    def _compounds(self) -> Compounds | None:
        return Compounds(self.morphology) if self.morphology else None

    def _add_file(self, path: StrPath) -> None:
        for number, line in entry_lines(path):
            entry = read_entry(line, self.language, path, number)
            forms = [entry.form] if isinstance(entry, FullForm) else []
            if self.morphology and not isinstance(entry, FullForm):
                stems = add_headword(entry, self.morphology, self.pronouncer.canonical)
                self._user_stems += stems
                for stem in stems:
                    for prefix in stem.uses:
                        forms += self.morphology.generate(stem, prefix)
            for form in forms:
                self._user_forms.setdefault(form.word.partition(" ")[0], []).append(form)

    def _analyse(self, word: str) -> tuple[WordForm, ...]:
        """The readings of a word, cheapest first; none if it is unknown."""
        word = normalise(word)
        own = [form for form in self._user_forms.get(word, ()) if not form.stem]
        function_words = self._function_words.of(word)
        forms = self._open_readings(word, derive=not own and not function_words)
        if function_words:
            if not any(entry.is_open for entry in function_words):
                users = {str(stem.lemma) for stem in self._user_stems}
                forms = [form for form in forms if form.lemma in users]
            forms = [_beside_function_word(form) for form in forms]
        listed = [entry.form for entry in function_words]
        forms = self._capitals.weigh(word, self._genders.weigh(forms), beside=listed)
        forms = [*map(completed, own + listed), *forms]
        return tuple(sorted(forms, key=lambda form: form.cost))

    @cached_property
    def _genders(self) -> Genders:
        return Genders(self._folder / "genders.tsv")

    @cached_property
    def _capitals(self) -> Capitals:
        return Capitals(self._folder / "capitals.tsv")

    def _open_readings(self, word: str, *, derive: bool) -> list[WordForm]:
        entries = self._full_forms.of(word)
        fixed = [entry.form for entry in entries if entry.frequency is None]
        forms = [
            entry.form._replace(cost=frequency_cost(entry.frequency))
            for entry in entries
            if entry.frequency is not None
        ]
        forms += self._inflected(word)
        if forms and _OLD_SHARP_S.search(word):
            old = (form for form in self._respelled(word) if form.kind == "verb")
            forms += [form._replace(cost=form.cost + _COST_OF_OLD_SPELLING) for form in old]
        if derive and not forms and not fixed and self._compounds and len(word) <= MAX_WORD_LETTERS:
            forms = self._respelled(word) or self._compounds.analyse(word)
        return fixed + relative_to_best(forms) + self._from_place(word, forms)

    def _from_place(self, word: str, forms: list[WordForm]) -> list[WordForm]:
        """The name of a place's people is its adjective too: der Braunschweiger Dom."""
        noun = next((form for form in forms if form.kind == "noun"), None)
        if not noun or not word.endswith("er") or word in self._function_words.lines:
            return []
        places = [place for place in (word[:-2], word[:-1], f"{word[:-2]}en") if len(place) > 4]
        if not any(f.category[3:] == ("place",) for p in places for f in self._inflected(p)):
            return []
        adjective = noun._replace(category="uninflected_adjective", lemma=noun.spelling)
        return [adjective._replace(cost=_COST_OF_PLACE)]

    def _inflected(self, word: str) -> list[WordForm]:
        if not self.morphology or len(word) > MAX_WORD_LETTERS:
            return []
        forms = [form for form in self.morphology.analyse(word) if form.category != MODIFIER]
        years = (form for form in forms if form.kind == "cardinal" and form.lemma in _YEARS)
        return forms + [form._replace(category=_YEAR) for form in years]

    def _respelled(self, word: str) -> list[WordForm]:
        """The readings of a Swiss spelling (Strasse) or one from before 1996 (muß)."""
        other = respelled(word)
        if other == word:
            return []
        entries = self._function_words.of(other) or self._full_forms.of(other)
        return [
            form._replace(spelling=form.spelling[0] + word[1:], stem="")
            for form in [entry.form for entry in entries] or self._inflected(other)
        ]

    def is_full_form(self, word: str) -> bool:
        return word in self._full_forms.lines

    def full_forms(self) -> Iterator[FullForm]:
        """The bundled words that have no stem, apart from the function words."""
        return (entry for word in self._full_forms.lines for entry in self._full_forms.of(word))

    def guess(self, word: str) -> tuple[WordForm, ...]:
        """Readings for a word that has no analysis: `unknown`, and what its suffix suggests."""
        word = normalise(word)
        shown = word[:1].upper() + word[1:] if word[:1].upper().lower() == word[:1] else word
        guesses = relative_to_best(self._compounds.guess(word)) if self._compounds else []
        return (WordForm(shown, UNKNOWN, shown, parts=(shown,)), *guesses)

    def inflect(self, lemma: str) -> list[WordForm]:
        """The forms of every lexeme with this lemma, which may be a compound or a new verb."""
        lemma = normalise(lemma)
        forms = list(self.morphology.paradigm(lemma)) if self.morphology else []
        forms += self._full_forms_by_lemma.get(lemma, ())
        if not forms and self._compounds and len(lemma) <= MAX_WORD_LETTERS:
            forms = self._compounds.paradigm(lemma)
        distinct: dict[object, WordForm] = {}
        for form in forms:
            distinct.setdefault(form[:3], form._replace(cost=0.0))
        return list(distinct.values())

    def forms_of(self, lemma: str, kind: str) -> list[str]:
        """The lower-case words that a lemma has in one category, such as `verb`."""
        listed = self._function_words.of_lemma(lemma)
        forms = [entry.form for entry in listed if entry.form.kind == kind]
        if not forms and self.morphology:
            forms = list(self.morphology.paradigm(normalise(lemma)))
            forms = forms or (self._compounds.paradigm(normalise(lemma)) if self._compounds else [])
        return list(dict.fromkeys(f.word for f in forms if f.kind == kind and " " not in f.word))

    @cached_property
    def _full_forms_by_lemma(self) -> dict[str, list[WordForm]]:
        own = (form for forms in self._user_forms.values() for form in forms if not form.stem)
        index: dict[str, list[WordForm]] = {}
        for form in (*own, *self._full_forms.forms(), *self._function_words.forms()):
            index.setdefault(str(form.lemma).lower(), []).append(form)
        return index

    @cached_property
    def categories(self) -> frozenset[tuple[str, int]]:
        """The name and the number of features of each category."""
        terms = [form.category for forms in self._full_forms_by_lemma.values() for form in forms]
        terms += [UNKNOWN, *TYPED_CATEGORIES]
        terms += [_YEAR, *self.morphology.grammar.categories] if self.morphology else []
        return frozenset(
            (term[0], len(term) - 1) if isinstance(term, tuple) else (term, 0)
            for term in terms
            if term != MODIFIER
        )

    @cached_property
    def function_words(self) -> frozenset[str]:
        return frozenset(self._function_words.lines)

    def user_words(self) -> list[str]:
        """Every form of the entries in users' files."""
        return sorted(self._user_forms)

    @cached_property
    def _frequencies(self) -> dict[str, str]:
        lines = table_lines(self._folder / "frequencies.tsv")
        return dict(line.split("\t") for line in lines)

    def common_words(self, count: int | None = None) -> list[str]:
        """Lower-case forms, commonest first."""
        return list(self._frequencies)[:count]

    def frequency(self, word: str) -> float:
        """The log10 of the uses in a billion words of a word's commonest reading; 0 if unlisted.

        It needs no table of forms, and so is quick in a new process.
        """
        word = normalise(word)
        if word in self.function_words:
            return _FUNCTION_WORD_FREQUENCY
        listed = [entry.frequency or 0.0 for entry in self._full_forms.of(word)]
        inflected = [cost_frequency(form.cost) for form in self._inflected(word)]
        return max(listed + inflected, default=0.0)

    def log_probability(self, word: str) -> float:
        """The natural logarithm of the share of running words that are `word`."""
        return -frequency_cost(float(self._frequencies.get(normalise(word), _UNRANKED_FREQUENCY)))

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest of every file read, for the key of whatever is cached from this lexicon."""
        digest = hashlib.sha256(self.language.encode())
        bundled_files = sorted(path for path in self._folder.rglob("*") if path.is_file())
        for path in (*bundled_files, *self.extra):
            digest.update(read_bytes(path))
        return digest.digest()

    def pronounce_all(self, words: Sequence[str]) -> list[tuple[Pronunciation, ...]]:
        """`pronounce` for each word. Cached, since even one word loads the tables."""
        key = (self.fingerprint, repr(list(words)))
        return cached("pronunciations", key, lambda: list(map(self.pronounce, words)))

    def _phones_of_readings(self, word: str) -> tuple[list[Pronunciation], list[Pronunciation]]:
        """The pronunciations that users' entries give a word, and those of its other readings."""
        own = [form.phones for form in self._user_forms.get(word, ()) if form.word == word]
        forms = [entry.form for entry in self._function_words.of(word) if entry.form.phones]
        forms += self._open_readings(word, derive=word not in self.pronouncer.listed)
        likely = sorted((f for f in forms if f.cost < _HIGHEST_SEARCHED_COST), key=lambda f: f.cost)
        return list(filter(None, own)), [form.phones for form in likely if form.phones]

    def stems(self, words: Iterable[str]) -> list[SpottedStem]:
        """`words` grouped by stem. A word that shares its stem with no other is a full form."""
        words = list(dict.fromkeys(map(normalise, words)))
        groups: dict[str, dict[str, Pronunciation]] = {}
        for word in words:
            best = next(iter(self.analyse(word)), None)
            if best and best.stem_phones and self.pronounce(word)[0] == best.phones:
                groups.setdefault(best.stem, {})[word] = best.stem_phones
        stems = [
            SpottedStem(stem, tuple(dict.fromkeys(group.values())), tuple(group), False)
            for stem, group in groups.items()
            if stem and len(group) > 1
        ]
        grouped = {word for stem in stems for word in stem.words}
        alone = (word for word in words if word not in grouped)
        return stems + [SpottedStem(word, self.pronounce(word), (word,), True) for word in alone]


def _beside_function_word(form: WordForm) -> WordForm:
    """`waren` is open for the noun's sake, and should not pass for a verb with an object."""
    is_copula = form.kind == "verb" and form.lemma in ("sein", "werden")
    added = _COST_OF_COPULA_AS_VERB if is_copula else _COST_BESIDE_FUNCTION_WORD
    return form._replace(cost=round(form.cost + added, 2))


def load_lexicon(language: str, extra: Iterable[StrPath] = ()) -> Lexicon:
    """The bundled lexicon of a language, with users' .lex files added."""
    paths = tuple(os.fspath(path) for path in extra)
    if not paths:
        return _bundled_lexicon(language)
    return _extended_lexicon(language, paths, tuple(tuple(entry_lines(path)) for path in paths))


_bundled_lexicon = cache(Lexicon)


@lru_cache(4)
def _extended_lexicon(language: str, extra: tuple[StrPath, ...], _content: object) -> Lexicon:
    return Lexicon(language, extra)


def pronouncer(language: str) -> Pronouncer:
    """The pronouncer of a language's bundled lexicon."""
    return load_lexicon(language).pronouncer

"""Pronunciations of words: from the lexicon where it has them, and guessed otherwise."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from pathlib import Path

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.pronunciation._ipa import guess_english, guess_german
from hybrid.language.pronunciation._kana import kana_pronunciations
from hybrid.language.pronunciation._phonology import MAX_VARIANTS, join, running_speech
from hybrid.language.text._tables import table_lines
from hybrid.language.text._words import MAX_WORD_LETTERS, normalise, respelled, spoken_words

_REMEMBERED_WORDS = 1 << 17
_REMEMBERED_ANALYSES = 1 << 15

PhonesOfReadings = Callable[[str], tuple[list[Pronunciation], list[Pronunciation]]]


class Pronouncer:
    """Users' entries come first, then pronunciations.tsv, then what the word's readings give."""

    def __init__(self, language: str, folder: Path, phones_of_readings: PhonesOfReadings) -> None:
        self.language = language
        self._folder = folder
        self._phones_of_readings = phones_of_readings
        self.pronounce = lru_cache(_REMEMBERED_WORDS)(self._pronounce)
        # Analysing a word is slow, and a long list has each word pronounced and then asked about.
        self._known = lru_cache(_REMEMBERED_ANALYSES)(self._find_known)

    @cached_property
    def listed(self) -> dict[str, str]:
        return _read_table(self._folder / "pronunciations.tsv")

    @cached_property
    def _reductions(self) -> dict[str, str]:
        return _read_table(self._folder / "reductions.tsv")

    def knows(self, word: str) -> bool:
        """Whether the word has a pronunciation that is not a guess."""
        return bool(self._known(normalise(word)))

    def canonical(self, word: str) -> Pronunciation:
        """The careful pronunciation, which is empty if none can be guessed."""
        word = normalise(word)
        return next(iter(self._known(word)), ()) or self._guess(word)

    def _pronounce(self, word: str) -> tuple[Pronunciation, ...]:
        """The canonical pronunciation, then variants. None if not even a guess can be made."""
        word = normalise(word)
        known = self._known(word) or list(filter(None, [self._guess(word)]))
        listed = tuple(dict.fromkeys(known + _look_up(self._reductions, word)))[:MAX_VARIANTS]
        return running_speech(word, listed) if listed and self.language == "de" else listed

    def _find_known(self, word: str) -> list[Pronunciation]:
        own, others = self._phones_of_readings(word)
        if self.language == "ja":
            return own or list(kana_pronunciations(word))
        return own + _look_up(self.listed, word) + others

    def _guess(self, word: str) -> Pronunciation:
        if self.language == "ja" or len(word) > MAX_WORD_LETTERS:
            return ()
        parts = spoken_words(word, self.language)
        if parts != [word]:
            phones = [self.canonical(part) for part in parts]
            return join(*phones) if self.language == "de" else sum(phones, ())
        if self.language == "en":
            return guess_english(word)
        if known := self._known(respelled(word)):
            return known[0]
        if word.endswith("'s") and (head := self.canonical(word[:-2])):
            return join(head, ("s",))
        return guess_german(word)


def _read_table(path: Path) -> dict[str, str]:
    return dict(line.split("\t", 1) for line in table_lines(path))


def _look_up(table: dict[str, str], word: str) -> list[Pronunciation]:
    return [tuple(phones.split()) for phones in table[word].split("\t")] if word in table else []

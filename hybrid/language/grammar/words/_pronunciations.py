"""Pronunciations that a grammar or a list gives its words: as a respelling, or as phones."""

from collections.abc import Iterable, Mapping
from itertools import takewhile

from hybrid.acoustic._phones import PHONE_SETS, SILENCE, Pronunciation
from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.pronunciation._phonology import join
from hybrid.language.text._words import normalise, spoken_words

# The endings that the names of a list take.
_ENDINGS = {
    "de": {"s": "s", "n": "n", "es": "@ s", "en": "@ n", "er": "6"},
    "en": {"s": "Z", "'s": "Z"},
}


def phones_of(how: str, language: str) -> Pronunciation:
    """`how` is phones between slashes, or words that sound the same. Raises ValueError."""
    if not (how := how.strip()).startswith("/"):
        if not (phones := phones_of_words(spoken_words(how, language), language)):
            raise ValueError(f"{how!r} cannot be pronounced")
        return phones
    known = [phone for phone in PHONE_SETS[language] if phone != SILENCE]
    phones = tuple(how.strip("/").split())
    if not phones or not how.endswith("/"):
        raise ValueError("expected phones between two slashes")
    if unknown := [phone for phone in phones if phone not in known]:
        raise ValueError(f"{unknown[0]!r} is not a phone; part them by blanks: {' '.join(known)}")
    return phones


def phones_of_words(words: Iterable[str], language: str) -> Pronunciation:
    parts = list(map(pronouncer(language).canonical, words))
    return join(*parts) if language == "de" else sum(parts, ())


def add_pronunciation(draft: GrammarDraft, word: str, phones: Pronunciation) -> None:
    known = draft.pronunciations.get(word, ())
    if phones and phones not in known:
        draft.pronunciations[word] = (*known, phones)


def pronounce_as_remarked(draft: GrammarDraft) -> None:
    """Obey the comment lines `pronounce: WORD = HOW`, which any imported format may have."""
    for remark in draft.remarks:
        if remark.kind != "pronounce":
            continue
        word, equals, how = remark.text.partition("=")
        try:
            if not equals or len(word.split()) != 1:
                raise ValueError("expected one word, = and its sound, like Xiaomi = schau mi")
            word = normalise(word.strip())
            add_pronunciation(draft, word, phones_of(how, draft.language))
            draft.pronounced_at[word] = remark.place
        except ValueError as error:
            draft.warn(remark.place, "pronunciation", f"this line is passed over: {error}")


def pronounce_entry(draft: GrammarDraft, text: str, given: object, forms: Iterable[str]) -> None:
    """Obey the `pronounce` of a list entry, in all `forms` of its words. Raises ValueError."""
    language = draft.language
    words = spoken_words(text, language)
    if isinstance(given, str):
        given = _by_word(words, given, language)
    if not isinstance(given, Mapping) or not all(isinstance(how, str) for how in given.values()):
        raise ValueError("expected a text, or an object with one for each word")
    for written, how in given.items():
        if (word := normalise(str(written))) not in words:
            raise ValueError(f"{written!r} is not one of the words {', '.join(words)}")
        phones = phones_of(how, language)
        add_pronunciation(draft, word, phones)
        for ending, sound in _ENDINGS.get(language, {}).items():
            if word + ending in forms:
                add_pronunciation(draft, word + ending, (*phones, *sound.split()))


def _by_word(words: list[str], how: str, language: str) -> dict[str, str]:
    """Which of `words` is meant by which part of `how`: those that are spelled otherwise."""
    if len(words) == 1:
        return {words[0]: how}
    sounds = [] if how.strip().startswith("/") else spoken_words(how, language)
    if len(sounds) == len(words):
        return {word: sound for word, sound in zip(words, sounds, strict=True) if word != sound}
    start = _shared_length(words, sounds)
    end = _shared_length(words[start:][::-1], sounds[start:][::-1])
    if not sounds or start + end != len(words) - 1:
        raise ValueError(f'say which word is meant, like {{"{words[0]}": "..."}}')
    return {words[start]: " ".join(sounds[start : len(sounds) - end])}


def _shared_length(first: list[str], second: list[str]) -> int:
    return sum(takewhile(bool, map(str.__eq__, first, second)))

"""Sentences with one word added, swapped or left out, for the near misses of rejection.py."""

import random
from collections import defaultdict
from functools import cache

from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.ngram._ngram_files import bundled_ngram

# Each of these takes a command back, limits it, puts it off or turns it round.
CHANGING_WORDS = (
    "nicht nie niemals kein keinesfalls nirgends nein ohne außer nur fast halb minus weniger "
    "später morgen nachher abends gestern vorhin selten vielleicht falls wenn ob warum wer statt"
).split()
DOOR_COMMANDS = (
    "schließ die Haustür auf",
    "schließ die Haustür mal auf",
    "sperr die Haustür auf",
    "Haustür aufschließen",
    "entriegle die Haustür",
    "öffne die Haustür",
)
HESITATIONS = ("äh", "ähm", "hm")
COURTESIES = ("also {}", "okay, {}", "hallo, {}", "{}, danke", "{}, ja")

_RHYMING_WORDS = 10_000


def with_changing_word(words: list[str], chance: random.Random) -> list[str]:
    place = chance.randrange(len(words) + 1)
    return [*words[:place], chance.choice(CHANGING_WORDS), *words[place:]]


def with_other_word(words: list[str], chance: random.Random, pool: list[str]) -> list[str]:
    """A long word gives way to one of like length."""
    old = chance.choice([word for word in words if len(word) >= 4] or words)
    others = [w for w in pool if w[:3] != old[:3].lower() and abs(len(w) - len(old)) <= 2]
    return _swapped(words, old, chance.choice(others or pool))


def with_rhyme(words: list[str], chance: random.Random, language: str) -> list[str] | None:
    """A word gives way to a common one that differs in one phone, if any has such a rhyme."""
    choices = [(word, found) for word in words if (found := rhymes(word.lower(), language))]
    if not choices:
        return None
    old, found = chance.choice(choices)
    return _swapped(words, old, chance.choice(found))


def without_a_word(words: list[str], chance: random.Random) -> list[str] | None:
    """Against this, the speaker of `words` has added one."""
    place = chance.randrange(len(words))
    return [*words[:place], *words[place + 1 :]] or None


def with_hesitation(words: list[str], chance: random.Random) -> list[str]:
    place = chance.randrange(len(words))
    return [*words[:place], f"{chance.choice(HESITATIONS)},", *words[place:]]


def with_false_start(words: list[str], chance: random.Random) -> list[str]:
    return [" ".join(words[: chance.choice((1, 2))]) + ",", *words]


def with_courtesy(words: list[str], chance: random.Random) -> list[str]:
    return chance.choice(COURTESIES).format(" ".join(words)).split()


def rhymes(word: str, language: str) -> list[str]:
    """Neither homophones nor, as far as the spelling shows, other forms of the word."""
    pronounce = load_lexicon(language).pronounce
    variants = pronounce(word)
    if not variants or len(variants[0]) < 3:
        return []
    near = {other for key in _keys(variants[0]) for other in _by_phones(language).get(key, ())}
    return sorted(
        other
        for other in near
        if set(pronounce(other)).isdisjoint(variants)
        and other.rstrip("emnrs") != word.rstrip("emnrs")
    )


@cache
def _by_phones(language: str) -> dict[tuple[str, ...], list[str]]:
    lexicon, found = load_lexicon(language), defaultdict(list)
    common = lexicon.common_words(_RHYMING_WORDS) or list(bundled_ngram(language).index)
    words = [word for word in common[:_RHYMING_WORDS] if len(word) > 2 and word.isalpha()]
    for word, variants in zip(words, lexicon.pronounce_all(words), strict=True):
        for key in _keys(variants[0]) if variants else ():
            found[key].append(word)
    return found


def _keys(phones: tuple[str, ...]) -> set[tuple[str, ...]]:
    """Two words share a key if one phone is swapped, added or left out."""
    places = range(len(phones) + 1)
    swapped = {(*phones[:at], "?", *phones[at + 1 :]) for at in places}
    return swapped | {(*phones[:at], "?", *phones[at:]) for at in places}


def _swapped(words: list[str], old: str, new: str) -> list[str]:
    place = words.index(old)
    return [*words[:place], new, *words[place + 1 :]]

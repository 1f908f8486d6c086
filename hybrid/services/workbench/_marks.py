"""The place that a refusal's reason speaks of."""

import re
from collections.abc import Sequence

from hybrid.language.text._words import normalise

_QUOTED = re.compile(r'(\w*) ?"([^"]+)"')
# What is quoted after these words is the whole sentence, a sound part of it or its correction.
_NO_FAULT = ("heard", "after", "try", "tell", "from", "before")
_UNKNOWN = re.compile(r"(?:not in the grammar|no sentence can use): ([^()]+)")


def marked_words(reason: str | None, words: Sequence[str]) -> list[int]:
    """The numbers of the words that the reason quotes, or lists as unknown."""
    if not reason:
        return []
    spelled = [normalise(word) for word in words]
    marked: set[int] = set()
    if fitting := re.search(r'the longest part that fits is "([^"]+)"', reason):
        return sorted({*range(len(words))} - {*_place(normalise(fitting[1]).split(), spelled, 0)})
    passed = 0
    if stuck := re.search(r' after "([^"]+)"', reason):
        passed = len(stuck[1].split())
    for before, phrase in _QUOTED.findall(reason):
        if before not in _NO_FAULT:
            marked.update(_place(normalise(phrase).split(), spelled, passed))
    if unknown := _UNKNOWN.search(reason):
        listed = normalise(unknown[1]).strip().split(", ")
        marked.update(number for number, word in enumerate(spelled) if word in listed)
    if rivals := re.search(r'could not tell "[^"]+" from "([^"]+)"', reason):
        other = normalise(rivals[1]).split()
        marked.update(number for number, word in enumerate(spelled) if word not in other)
    if "is incomplete" in reason and words:
        marked.add(len(words) - 1)
    return sorted(marked)


def _place(phrase: list[str], words: list[str], first: int) -> list[int]:
    """Every occurrence, unless the reason says how many words come before."""
    starts = [at for at in range(first, len(words)) if words[at : at + len(phrase)] == phrase]
    return [at + n for at in (starts[:1] if first else starts) for n in range(len(phrase))]

"""Typed words as pronunciations, and their alignment as JSON, CTM or Praat TextGrid."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hybrid._errors import HybridError
from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores, Seconds
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.text._numbers import Words
from hybrid.language.text._words import words_and_figures
from hybrid.spotting._alignment import Alignment
from hybrid.spotting._confidence import double_normalised

# What is in brackets describes a sound or formats the text: [lacht], <unk>, {Musik}, <i>.
_MARK = re.compile(r"\[[^\[\]]{0,200}\]|\{[^{}]{0,200}\}|<[^\s<>][^<>\n]{0,200}>")
# The header of WebVTT, and the number and times of each subtitle there and in SubRip.
_CUE = re.compile(r"\AWEBVTT.*|^(?:\d+[ \t]*\n)?[\d:.,]+ +--> +[\d:.,]+.*", re.MULTILINE)


class Interval(NamedTuple):
    label: str
    start: Seconds
    end: Seconds


class AlignedWord(NamedTuple):
    word: Interval
    confidence: float
    phones: list[Interval]


def without_marks(transcript: str) -> str:
    return _MARK.sub(" ", _CUE.sub("", transcript))


def pronounced(text: str, language: str) -> list[tuple[str, tuple[Pronunciation, ...]]]:
    """The words of a text as they are usually spoken, each with its pronunciations."""
    words = [word for ways in ways_of_parts(text, language) for word in ways[0]]
    return list(zip(words, pronounce_each(words, language), strict=True))


def ways_of_parts(text: str, language: str) -> list[tuple[Words, ...]]:
    """For each word or figure of a text the ways to say it, the usual one first."""
    parts = words_and_figures(text, language)
    ways = [((part,),) if isinstance(part, str) else part.ways for part in parts]
    if not ways:
        raise HybridError(f"there are no words in {text[:40]!r}")
    return ways


def pronounce_each(words: Sequence[str], language: str) -> list[tuple[Pronunciation, ...]]:
    lexicon = pronouncer(language)
    known = {word: lexicon.pronounce(word) for word in dict.fromkeys(words)}
    for word, variants in known.items():
        if not variants:
            raise HybridError(f"cannot pronounce {word!r} in the model's language ({language})")
    return [known[word] for word in words]


def aligned_words(
    words: Sequence[str], alignment: Alignment, scores: FrameScores, first_frame: Frame = 0
) -> list[AlignedWord]:
    """`first_frame` is the place of the scores in a longer recording."""
    phones: list[list[Interval]] = [[] for _ in words]
    for phone, start, end, word in alignment.phones:
        if word is not None:
            phones[word].append(
                Interval(phone, *(scores.seconds(first_frame + f) for f in (start, end)))
            )
    confidences = double_normalised(scores, alignment)
    return [
        AlignedWord(Interval(word, own[0].start, own[-1].end), round(math.exp(confidence), 4), own)
        for word, own, confidence in zip(words, phones, confidences, strict=True)
    ]


def as_json(words: Sequence[AlignedWord]) -> list[dict[str, Any]]:
    def timed(key: str, interval: Interval) -> dict[str, Any]:
        return {key: interval.label, "start": interval.start, "end": interval.end}

    return [
        timed("word", word) | {"confidence": sure, "phones": [timed("phone", p) for p in phones]}
        for word, sure, phones in words
    ]


def ctm_lines(words: Sequence[AlignedWord], recording: str, *, phones: bool) -> Iterator[str]:
    """NIST's `recording channel start duration label`; words also have their confidence."""
    name = re.sub(r"[\s;]", "_", recording)
    for word in words:
        for label, start, end in word.phones if phones else [word.word]:
            line = f"{name} 1 {start:.3f} {end - start:.3f} {label}"
            yield line if phones else f"{line} {word.confidence:.3f}"


def textgrid_lines(words: Sequence[AlignedWord], duration: Seconds) -> Iterator[str]:
    """Praat's long text format, with a tier of words and one of phones."""
    tiers = {
        "words": [word.word for word in words],
        "phones": [phone for word in words for phone in word.phones],
    }
    extent = ("xmin = 0", f"xmax = {duration}")
    yield from ('File type = "ooTextFile"', 'Object class = "TextGrid"', "", *extent)
    yield from ("tiers? <exists>", f"size = {len(tiers)}", "item []:")
    for number, (name, labelled) in enumerate(tiers.items(), start=1):
        intervals = list(_without_gaps(labelled, duration))
        yield f"    item [{number}]:"
        for line in ('class = "IntervalTier"', f'name = "{name}"', *extent):
            yield f"        {line}"
        yield f"        intervals: size = {len(intervals)}"
        for place, (label, start, end) in enumerate(intervals, start=1):
            quoted = label.replace('"', '""')
            yield f"        intervals [{place}]:"
            for line in (f"xmin = {start}", f"xmax = {end}", f'text = "{quoted}"'):
                yield f"            {line}"


def _without_gaps(intervals: Sequence[Interval], duration: Seconds) -> Iterator[Interval]:
    time = 0.0
    for interval in intervals:
        if interval.start > time:
            yield Interval("", time, interval.start)
        yield interval
        time = interval.end
    if time < duration:
        yield Interval("", time, duration)

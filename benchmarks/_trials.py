"""Speech that should and should not be understood, for benchmarks/rejection.py.

Near misses are real recordings against a grammar that lacks one of their words. Single words are
cut from sentences by forced alignment, since no set of single words has unseen speakers.
"""

import json
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal

import numpy as np
from _common import ScoreCache, corpus, kitchen_noise, load
from home import home_lists, home_sentences

from hybrid._manifest import Utterance
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.text._words import spoken_words
from hybrid.parsing._parser import parse, parse_text
from hybrid.spotting._alignment import align

Kind = Literal["in grammar", "with other words", "out of grammar", "near miss", "no speech"]

SENTENCE_SETS = ("de/commonvoice-dev", "de/emodb-dev", "de/kerstin-dev")
LACKING = {
    "en/coffee": {"latte", "espresso", "large", "twelve", "triple", "almond"},
    "de/digits": {"eins", "drei", "fünf", "sieben", "neun"},
}
HESITATIONS = ("äh", "ähm", "hm")
OTHER_WORDS = ("also {}", "okay, {}", "hallo Computer, {}", "{}, danke", "{}, ja")


@dataclass(frozen=True)
class Trial:
    """`meaning` is None where nothing should be understood."""

    grammar: str
    kind: Kind
    source: str
    name: str
    scores: Callable[[], FrameScores]
    meaning: Any = None

    @property
    def test_only(self) -> bool:
        """Nothing is fitted to the Pico voice or the kitchen noise."""
        return self.source == "Pico" or "kitchen noise" in self.source


@cache
def grammar(name: str) -> Grammar:
    if name == "de/home":
        return load_grammar(name, lists=home_lists())
    if name.endswith(" lacking"):
        whole = name.removesuffix(" lacking")
        return load_grammar(whole, vocabulary=set(grammar(whole).vocabulary()) - LACKING[whole])
    if name == "yes or no":
        return grammar_from_text("answer --> [ja] ==> true ; [nein] ==> false.")
    if name.startswith("phrases"):
        return _phrase_grammar(altered=name != "phrases")
    return load_grammar(name)


class Trials:
    """`share` thins out every set alike."""

    def __init__(self, german: str, english: str, share: float) -> None:
        self._de, self._en, self._share = ScoreCache(german), ScoreCache(english), share

    def __iter__(self) -> Iterator[Trial]:
        for trials in (self._digits(), self._home(), self._coffee(), self._phrases()):
            yield from trials
        yield from self._strangers("yes or no", words=150, sentences=15)
        for name in ("de/digits", "de/home", "en/coffee"):
            cached = self._de if name.startswith("de") else self._en
            for number, (source, samples) in enumerate(self._some(list(_noises()))):
                scores = partial(cached.of_samples, samples)
                yield Trial(name, "no speech", source, f"{source} {number}", scores)

    def _some(self, items: list, most: int | None = None) -> list:
        count = round(min(most or len(items), len(items)) * self._share)
        return random.Random(0).sample(items, len(items))[:count]

    def _recorded(
        self,
        name: str,
        kind: Kind,
        source: str,
        most: int | None = None,
        *,
        snr: float | None = None,
        meaning: Callable[[Utterance], Any] = lambda utterance: None,
        keep: Callable[[Utterance], Any] = bool,
    ) -> Iterator[Trial]:
        cached = self._de if name.split("/")[0] != "en" else self._en
        label = source if snr is None else f"{source}, kitchen noise at {snr} dB"
        for each in self._some([u for u in corpus(source) if keep(u)], most):
            scores = partial(cached.of, each, snr)
            yield Trial(name, kind, label, f"{each.id} {each.text}", scores, meaning(each))

    def _digits(self) -> Iterator[Trial]:
        name, source = "de/digits", "de/digits-dev"

        def meaning(utterance: Utterance) -> str:
            return parse(grammar(name), [utterance.text]).meaning

        yield from self._recorded(name, "in grammar", source, meaning=meaning)
        yield from self._recorded(name, "in grammar", source, 100, snr=10, meaning=meaning)
        for number in self._some(list(range(50))):
            chance = random.Random(number)
            speaker = chance.choice(corpus(source)).speaker
            said = chance.sample([u for u in corpus(source) if u.speaker == speaker], 5)
            scores = partial(self._joined, self._de, said)
            digits = "".join(map(meaning, said))
            yield Trial(name, "in grammar", "five digits joined", digits, scores, digits)
        yield from self._strangers(name, words=400)
        yield from self._recorded(name, "out of grammar", "ja/words-dev", 150)
        yield from self._recorded(
            f"{name} lacking", "near miss", source, 100, keep=lambda u: u.text in LACKING[name]
        )

    def _home(self) -> Iterator[Trial]:
        name, rows = "de/home", home_sentences()
        for row in self._some(rows[:200]):
            scores = partial(self._de.of_pico, row["text"])
            yield Trial(name, "in grammar", "Pico", row["text"], scores, row["meaning"])
        for number, row in enumerate(self._some(rows[200:260])):
            text = _with_other_words(row["text"], number)
            scores = partial(self._de.of_pico, text)
            yield Trial(name, "with other words", "Pico", text, scores, row["meaning"])
        yield from self._strangers(name, words=100, sentences=40)

    def _coffee(self) -> Iterator[Trial]:
        name, source = "en/coffee", "en/coffee-dev"

        def meaning(utterance: Utterance) -> Any:
            return utterance.meaning

        def lacks_one(utterance: Utterance) -> bool:
            words = " ".join(utterance.meaning["slots"].values()).split()
            return sum(word in LACKING[name] for word in words) == 1

        yield from self._recorded(name, "in grammar", source, meaning=meaning)
        yield from self._recorded(name, "in grammar", source, 60, snr=12, meaning=meaning)
        for order, other in zip(self._some(corpus(source), 30), corpus("en/an4-dev"), strict=False):
            scores = partial(self._joined, self._en, [order, other])
            label = f"{source} and en/an4-dev joined"
            yield Trial(name, "with other words", label, order.id, scores, order.meaning)
        for others in ("en/librispeech-dev", "en/an4-dev"):
            yield from self._recorded(name, "out of grammar", others, 100)
        yield from self._recorded(f"{name} lacking", "near miss", source, 100, keep=lacks_one)

    def _phrases(self) -> Iterator[Trial]:
        """A list of sentences stands in for German commands in strangers' voices."""
        for source in SENTENCE_SETS[:2]:
            yield from self._recorded("phrases", "in grammar", source, 100, meaning=_phrase)
            yield from self._recorded("phrases altered", "near miss", source, 50)
        yield from self._recorded("phrases", "out of grammar", "de/kerstin-dev", 30)

    def _strangers(self, name: str, words: int, sentences: int | None = None) -> Iterator[Trial]:
        def outside(text: str) -> bool:
            return parse_text(grammar(name), text) is None

        for source in SENTENCE_SETS:
            yield from self._recorded(
                name, "out of grammar", source, sentences, keep=lambda u: outside(u.text)
            )
        long_words = [
            (utterance, place, word)
            for utterance in corpus(SENTENCE_SETS[0])
            for place, word in enumerate(_words(utterance))
            if len(word) >= 4 and outside(word)
        ]
        for utterance, place, word in self._some(long_words, words):
            scores = partial(self._cut_out, utterance, place)
            yield Trial(name, "out of grammar", "single words", f"{utterance.id} {word}", scores)

    def _cut_out(self, utterance: Utterance, place: int) -> FrameScores:
        scores = self._de.of(utterance)
        spans = align(scores, list(map(pronouncer("de").pronounce, _words(utterance)))).words
        start, end = (round(scores.seconds(frame) * SAMPLE_RATE) for frame in spans[place])
        return self._de.of_samples(np.pad(load(utterance)[start:end], SAMPLE_RATE // 5))

    @staticmethod
    def _joined(cached: ScoreCache, utterances: list[Utterance]) -> FrameScores:
        recordings = [samples / np.abs(samples).max() / 2 for samples in map(load, utterances)]
        return cached.of_samples(np.concatenate(recordings))


def _words(utterance: Utterance) -> list[str]:
    return spoken_words(utterance.text, "de")


def _phrase(utterance: Utterance) -> str:
    return " ".join(_words(utterance))


def _phrase_grammar(altered: bool) -> Grammar:
    """One rule a sentence. If `altered`, a long word of each gives way to one of like length."""
    sentences = sorted({_phrase(u) for source in SENTENCE_SETS[:2] for u in corpus(source)})
    pool = sorted({word for sentence in sentences for word in sentence.split() if len(word) >= 4})
    chance, rules = random.Random(0), []
    for words in map(str.split, sentences):
        if altered:
            old = chance.choice([word for word in words if len(word) >= 4] or words)
            others = [w for w in pool if w[:3] != old[:3] and abs(len(w) - len(old)) <= 2]
            words[words.index(old)] = chance.choice(others)
        text = json.dumps(" ".join(words), ensure_ascii=False)
        rules.append(f"phrase --> {text} ==> {text}.")
    return grammar_from_text("\n".join(rules))


def _with_other_words(text: str, number: int) -> str:
    """By turns a hesitation inside, a false start, and words before or after."""
    chance, words = random.Random(number), text.rstrip("?").split()
    if number % 3 == 0:
        words.insert(chance.randrange(len(words)), f"{chance.choice(HESITATIONS)},")
    elif number % 3 == 1:
        words.insert(0, f"{words[0]},")
    else:
        return chance.choice(OTHER_WORDS).format(" ".join(words))
    return " ".join(words)


def _noises() -> Iterator[tuple[str, np.ndarray]]:
    chance, length = np.random.default_rng(0), 2 * SAMPLE_RATE
    time = np.arange(length) / SAMPLE_RATE
    kitchen = kitchen_noise()
    for start in range(0, len(kitchen) - length + 1, length):
        yield "kitchen noise", kitchen[start : start + length]
    for level in (0, 1e-4, 1e-2, 0.2):
        yield "silence and hiss", (level * chance.standard_normal(length)).astype(np.float32)
    for pitch in (50, 120, 220, 440, 1000, 3000):
        sine = np.sin(2 * np.pi * pitch * time)
        for tone in (sine, sine * (np.abs(time - 1) < 0.2), np.sign(sine) * (time % 0.5 < 0.25)):
            yield "tones", (0.3 * tone).astype(np.float32)
    for count in (1, 2, 4, 8, 16, 32):
        clicks = np.zeros(length)
        clicks[chance.integers(length, size=count)] = 0.5
        ring = chance.standard_normal(400) * np.exp(-np.arange(400) / 60)
        for sound in (clicks, np.convolve(clicks, ring / 3, "same")):
            yield "clicks", sound.astype(np.float32)

"""Speech that should and should not be understood, for benchmarks/rejection.py.

Real near misses are recordings against a grammar in which one of their words is changed. Short
commands are cut from sentences by forced alignment, since no set of them has unseen speakers.
"""

import json
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import _alterations as altered
import numpy as np
from _common import ScoreCache, corpus, kitchen_noise, load, pico, shared
from home import home_lists, home_sentences

from hybrid._manifest import Utterance
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._reading import SAMPLE_RATE, prepare_samples
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.pronunciation._espeak import synthesise
from hybrid.language.text._words import spoken_words
from hybrid.parsing._parser import parse, parse_text
from hybrid.spotting._alignment import align

IN_GRAMMAR, OUT_OF_GRAMMAR, NO_SPEECH = "in grammar", "out of grammar", "no speech"
ADDED, SWAPPED, RHYME = "a word added", "a word swapped", "a rhyme"
DOOR = "a word added, door"
OPEN_GRAMMAR, CLOSED_VOCABULARY = "de/sentences", "de/sentences, closed vocabulary"

SENTENCE_SETS = {
    "de": ("de/commonvoice-dev", "de/emodb-dev"),
    "en": ("en/librispeech-dev", "en/an4-dev"),
    "ja": ("ja/words-dev",),
}
# This voice is in training, so it is measured only where that does no harm.
KERSTIN = "de/kerstin-dev"
LACKING = {
    "en/coffee": {"latte", "espresso", "large", "twelve", "triple", "almond"},
    "de/digits": {"eins", "drei", "fünf", "sieben", "neun"},
}
VOICES = {
    "Pico": pico,
    "Pico, low and fast": partial(pico, speed=1.15, pitch=0.7),
    "Pico, high and slow": partial(pico, speed=0.85, pitch=1.25),
    "espeak-ng, m3": lambda text: _espeak(text, "de+m3"),
    "espeak-ng, f2": lambda text: _espeak(text, "de+f2"),
}
_PAUSE_FRAMES = 10


@dataclass(frozen=True)
class Trial:
    """`meaning` is None where nothing should be understood. `said` has the words, if known."""

    grammar: str
    kind: str
    source: str
    name: str
    scores: Callable[[], FrameScores]
    meaning: Any = None
    said: tuple[str, ...] = ()

    @property
    def test_only(self) -> bool:
        """Nothing is fitted to synthetic voices or the kitchen noise."""
        return self.source in VOICES or "kitchen noise" in self.source


_LISTS: dict[str, str] = {}


@cache
def grammar(name: str) -> Grammar:
    if name in _LISTS:
        return grammar_from_text(_LISTS[name])
    if name == "de/home":
        return load_grammar(name, lists=home_lists())
    if name.endswith(" lacking"):
        whole = name.removesuffix(" lacking")
        return load_grammar(whole, vocabulary=set(grammar(whole).vocabulary()) - LACKING[whole])
    if name == CLOSED_VOCABULARY:
        forms = shared("corpora", SENTENCE_SETS["de"][0], "vocabulary.txt")
        return load_grammar(OPEN_GRAMMAR, vocabulary=forms)
    if name == "yes or no":
        return grammar_from_text("answer --> [ja] ==> true ; [nein] ==> false.")
    return load_grammar(name)


class Trials:
    """The trials in the language of one model. `share` thins out every set alike."""

    def __init__(self, model: str, share: float) -> None:
        self.cache, self._share = ScoreCache(model), share
        self._language = self.cache.model.language

    def __iter__(self) -> Iterator[Trial]:
        yield from self._lists()
        if self._language == "de":
            yield from (*self._digits(), *self._home(), *self._home_near_misses())
            yield from self._strangers("yes or no", words=150, sentences=15)
            yield from self._open_sentences()
        elif self._language == "en":
            yield from self._coffee()
        for name in {"de": ("de/digits",), "en": ("en/coffee",)}.get(self._language, ()):
            for number, (source, samples) in enumerate(self._some(list(_noises()))):
                scores = partial(self.cache.of_samples, samples)
                yield Trial(name, NO_SPEECH, source, f"{source} {number}", scores)

    def _some(self, items: list, most: int | None = None) -> list:
        count = round(min(most or len(items), len(items)) * self._share)
        return random.Random(0).sample(items, len(items))[:count]

    def _recorded(
        self,
        name: str,
        kind: str,
        source: str,
        most: int | None = None,
        *,
        snr: float | None = None,
        meaning: Callable[[Utterance], Any] = lambda utterance: None,
        keep: Callable[[Utterance], Any] = bool,
    ) -> Iterator[Trial]:
        label = source if snr is None else f"{source}, kitchen noise at {snr} dB"
        for each in self._some([u for u in corpus(source) if keep(u)], most):
            scores, said = partial(self.cache.of, each, snr), self.words(each)
            yield Trial(name, kind, label, f"{each.id} {each.text}", scores, meaning(each), said)

    def _digits(self) -> Iterator[Trial]:
        name, source = "de/digits", "de/digits-dev"

        def meaning(utterance: Utterance) -> str:
            return parse(grammar(name), [utterance.text]).meaning

        yield from self._recorded(name, IN_GRAMMAR, source, 200, meaning=meaning)
        yield from self._recorded(name, IN_GRAMMAR, source, 50, snr=10, meaning=meaning)
        for number in self._some(list(range(50))):
            chance = random.Random(number)
            speaker = chance.choice(corpus(source)).speaker
            said = chance.sample([u for u in corpus(source) if u.speaker == speaker], 5)
            scores, digits = partial(self._joined, said), "".join(map(meaning, said))
            yield Trial(name, IN_GRAMMAR, "five digits joined", digits, scores, digits)
        yield from self._strangers(name, words=300, sentences=40)
        yield from self._recorded(name, OUT_OF_GRAMMAR, "ja/words-dev", 100)
        yield from self._recorded(
            f"{name} lacking", SWAPPED, source, 50, keep=lambda u: u.text in LACKING[name]
        )

    def _home(self) -> Iterator[Trial]:
        rows = home_sentences()
        for row in self._some(rows[:120]):
            yield self._spoken(IN_GRAMMAR, "Pico", row["text"], row["meaning"])
        for voice in list(VOICES)[1:]:
            for row in self._some(rows[:20]):
                yield self._spoken(IN_GRAMMAR, voice, row["text"], row["meaning"])
        for kind, change, count in (
            ("a hesitation", altered.with_hesitation, 50),
            ("a false start", altered.with_false_start, 50),
            ("a courtesy", altered.with_courtesy, 15),
        ):
            for row in self._some(_commands()[:count]):
                words = change(row["text"].rstrip(".?!").split(), random.Random(row["text"]))
                yield self._spoken(kind, "Pico", " ".join(words), row["meaning"])
        yield from self._strangers("de/home", words=50, sentences=20)

    def _home_near_misses(self) -> Iterator[Trial]:
        """Commands with one word changed, so that the grammar refuses them when they are typed."""
        commands = [row["text"] for row in _commands()]
        pool = [*altered.CHANGING_WORDS, *self._long_words()]
        for kind, texts, change, count in (
            (ADDED, commands, altered.with_changing_word, 140),
            (DOOR, altered.DOOR_COMMANDS, altered.with_changing_word, 60),
            (SWAPPED, commands, partial(altered.with_other_word, pool=pool), 100),
            (RHYME, commands, partial(altered.with_rhyme, language="de"), 20),
        ):
            chance, found = random.Random(kind), {}
            while len(found) < round(count * self._share):
                words = change(chance.choice(texts).rstrip(".?!").split(), chance)
                if words and not parse_text(grammar("de/home"), " ".join(words)):
                    found[" ".join(words)] = list(VOICES)[len(found) % len(VOICES)]
            yield from (self._spoken(kind, voice, text) for text, voice in found.items())

    def _spoken(self, kind: str, voice: str, text: str, meaning: Any = None) -> Trial:
        # Pico would read the sign as "Gradzeichen".
        said = text.replace("°", " Grad")
        scores = partial(self.cache.of_made, f"{voice} de {said}", partial(VOICES[voice], said))
        return Trial("de/home", kind, voice, text, scores, meaning)

    def _open_sentences(self) -> Iterator[Trial]:
        for source, most in zip((*SENTENCE_SETS["de"], KERSTIN), (100, 40, 30), strict=True):
            yield from self._recorded(OPEN_GRAMMAR, IN_GRAMMAR, source, most, meaning=self.words)
        source = SENTENCE_SETS["de"][0]
        yield from self._recorded(CLOSED_VOCABULARY, IN_GRAMMAR, source, meaning=self.words)

    def _coffee(self) -> Iterator[Trial]:
        name, source = "en/coffee", "en/coffee-dev"

        def meaning(utterance: Utterance) -> Any:
            return utterance.meaning

        def lacks_one(utterance: Utterance) -> bool:
            words = " ".join(utterance.meaning["slots"].values()).split()
            return sum(word in LACKING[name] for word in words) == 1

        yield from self._recorded(name, IN_GRAMMAR, source, meaning=meaning)
        for snr in (24, 18, 12, 6):
            yield from self._recorded(name, IN_GRAMMAR, source, snr=snr, meaning=meaning)
        for others in SENTENCE_SETS["en"]:
            yield from self._recorded(name, OUT_OF_GRAMMAR, others, 100)
        yield from self._recorded(f"{name} lacking", SWAPPED, source, 100, keep=lacks_one)

    def _lists(self) -> Iterator[Trial]:
        """Lists of what strangers said stand in for commands: whole sentences, and short cuts."""
        sources = SENTENCE_SETS[self._language]
        rows = [(source, u) for source in sources for u in self._some(corpus(source), 100)]
        whole = [(source, u, slice(None)) for source, u in rows]
        yield from self._list("sentences", whole)
        if self._language == "ja":
            # Its recordings are single words, so an added word is a second recording.
            others = corpus(sources[0])[::-1]
            for (source, first), second in zip(rows[:50], others, strict=False):
                scores = partial(self._joined, [first, second])
                yield Trial("ja list of sentences", ADDED, source, first.id, scores)
        else:
            chance = random.Random(0)
            starts = [(s, u, chance.randrange(len(self.words(u)))) for s, u in rows]
            cuts = [(s, u, slice(at, at + chance.choice((1, 2, 3)))) for s, u, at in starts]
            yield from self._list(
                "cuts", [c for c in cuts if len("".join(self.words(c[1])[c[2]])) > 3]
            )

    def _list(self, name: str, parts: list[tuple[str, Utterance, slice]]) -> Iterator[Trial]:
        """The parts against a list of their words, and against lists with one change in each."""
        changes = {
            IN_GRAMMAR: lambda words, chance: words,
            SWAPPED: partial(altered.with_other_word, pool=self._long_words()),
            RHYME: partial(altered.with_rhyme, language=self._language),
            ADDED: altered.without_a_word,
        }
        texts = {self.words(utterance)[cut] for _, utterance, cut in parts}
        for kind, change in list(changes.items())[: 2 if self._language == "ja" else None]:
            listed = {words: change(list(words), random.Random(str(words))) for words in texts}
            phrases = sorted({" ".join(words) for words in listed.values() if words})
            rules = (json.dumps(phrase, ensure_ascii=False) for phrase in phrases)
            title = f"{self._language} list of {name}" + ("" if kind == IN_GRAMMAR else f", {kind}")
            body = "\n".join(f"phrase --> {text} ==> {text}." for text in rules)
            _LISTS[title] = f":- language({self._language}).\n{body}"
            for source, utterance, cut in parts:
                said = self.words(utterance)[cut]
                if listed[said] and (kind == IN_GRAMMAR or " ".join(said) not in phrases):
                    meaning = " ".join(said) if kind == IN_GRAMMAR else None
                    scores, label = (
                        partial(self._cut, utterance, cut),
                        " ".join((utterance.id, *said)),
                    )
                    yield Trial(title, kind, source, label, scores, meaning, said)

    def _strangers(self, name: str, words: int, sentences: int) -> Iterator[Trial]:
        def outside(text: str) -> bool:
            return parse_text(grammar(name), text) is None

        for source in (*SENTENCE_SETS["de"], KERSTIN):
            yield from self._recorded(
                name, OUT_OF_GRAMMAR, source, sentences, keep=lambda u: outside(u.text)
            )
        long_words = [
            (utterance, place, word)
            for utterance in corpus(SENTENCE_SETS["de"][0])
            for place, word in enumerate(self.words(utterance))
            if len(word) >= 4 and outside(word)
        ]
        for utterance, place, word in self._some(long_words, words):
            key = f"{utterance.id} {place} {word}"
            scores = partial(self.cache.of_made, key, partial(self._cut_out, utterance, place))
            yield Trial(name, OUT_OF_GRAMMAR, "single words", key, scores, None, (word,))

    def words(self, utterance: Utterance) -> tuple[str, ...]:
        return tuple(spoken_words(utterance.text or "", self._language))

    def spans(self, utterance: Utterance) -> list[tuple[int, int]]:
        """The frames of each word, by forced alignment."""
        variants = list(map(pronouncer(self._language).pronounce, self.words(utterance)))
        return align(self.cache.of(utterance), variants).words

    def _long_words(self) -> list[str]:
        utterances = (u for source in SENTENCE_SETS[self._language] for u in corpus(source))
        return sorted({word for u in utterances for word in self.words(u) if len(word) >= 4})

    def _cut(self, utterance: Utterance, cut: slice) -> FrameScores:
        """The scores of some words, between copies of the utterance's most silent frame."""
        scores = self.cache.of(utterance)
        if cut == slice(None):
            return scores
        spans, silence = self.spans(utterance)[cut], scores.topology.states(None, "sil", None)[0]
        pause = [scores.posteriors[:, silence].argmax()] * _PAUSE_FRAMES
        return scores.part(np.array([*pause, *range(spans[0][0], spans[-1][1]), *pause]))

    def _cut_out(self, utterance: Utterance, place: int) -> np.ndarray:
        step = round(self.cache.model.frame_seconds * SAMPLE_RATE)
        start, end = self.spans(utterance)[place]
        return np.pad(load(utterance)[start * step : end * step], SAMPLE_RATE // 5)

    def _joined(self, utterances: list[Utterance]) -> FrameScores:
        recordings = [samples / np.abs(samples).max() / 2 for samples in map(load, utterances)]
        return self.cache.of_samples(np.concatenate(recordings))


@cache
def _commands() -> list[dict]:
    """Home commands of three words or more that the grammar understands when they are typed."""
    rows = (row for row in home_sentences(250, seed=1) if len(row["text"].split()) > 2)
    parsed = ((row, parse_text(grammar("de/home"), row["text"])) for row in rows)
    return [row for row, found in parsed if found and found.meaning == row["meaning"]]


def _espeak(text: str, voice: str) -> np.ndarray:
    samples, rate = synthesise(text, voice, rate=155)
    return prepare_samples(np.pad(samples, rate // 5), rate)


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

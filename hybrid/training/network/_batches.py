"""Batches: clips end to end in one sequence of fixed length, with gaps that keep them apart."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hybrid.audio._features import FRAME_SECONDS, Features
from hybrid.audio._reading import SAMPLE_RATE, Samples
from hybrid.spotting._alignment import Transcript
from hybrid.training._labels import Labels, States
from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._augmentation import Augmenter
from hybrid.training.network._voice import Filters

# Output frames between clips: no layer looks further than this.
GAP = 4

_NOISE_ONLY_CHANCE = 0.03
_TRIES_TO_FILL = 12


@dataclass(frozen=True, eq=False)
class Example:
    language: str
    features: Features
    states: States
    transcript: Transcript


@dataclass(frozen=True, eq=False)
class Minibatch:
    """`present` is 1 in the output frames of a clip; `spans` are those frames, clip by clip."""

    features: Features
    present: Features
    spans: list[slice]


def pack(clips: Sequence[Features], subsampling: int, frames: int) -> Minibatch:
    """A batch of `frames` output frames, or of a multiple of it if the clips need more."""
    spans, end = [], 0
    for clip in clips:
        spans.append(slice(end, end + -(-len(clip) // subsampling)))
        end = spans[-1].stop + GAP
    total = -(-end // frames) * frames
    features = np.zeros((total * subsampling, clips[0].shape[1]), np.float32)
    present = np.zeros((total, 1), np.float32)
    for clip, span in zip(clips, spans, strict=True):
        features[span.start * subsampling :][: len(clip)] = clip
        present[span] = 1
    return Minibatch(features, present, spans)


class Sampler:
    """Draws augmented clips, each corpus for its share of the time."""

    def __init__(
        self,
        corpora: Sequence[Labels],
        settings: NetworkSettings,
        filters: Filters,
        from_bands: Callable[[Features], Features],
        subsampling: int,
        rng: Generator,
    ) -> None:
        self._corpora = corpora
        self._from_bands = from_bands
        self._subsampling = subsampling
        self._hears_noise = "noise" in settings.augment
        stores = [labels.store for labels in corpora]
        clips = np.array([(s.source.share or s.hours) / s.hours * len(s.clips) for s in stores])
        self._chances = clips / clips.sum()
        self._augmenter = Augmenter(settings, filters, self._any_speech, rng)

    def examples(self, frames: int, rng: Generator) -> list[Example]:
        """Clips that fill `frames` output frames as far as they can."""
        examples: list[Example] = []
        frame_samples = SAMPLE_RATE * FRAME_SECONDS * self._subsampling
        misses = 0
        while misses < _TRIES_TO_FILL:
            labels, number = self._draw(rng)
            if examples and labels.store.clips[number].length / frame_samples + GAP > frames:
                misses += 1
                continue
            example = self._example(labels, number, rng)
            if examples and len(example.states) + GAP > frames:
                misses += _TRIES_TO_FILL // 2
                continue
            examples.append(example)
            frames -= len(example.states) + GAP
        return examples

    def _draw(self, rng: Generator) -> tuple[Labels, int]:
        labels = self._corpora[rng.choice(len(self._corpora), p=self._chances)]
        return labels, labels.kept[rng.integers(len(labels.kept))]

    def _any_speech(self, rng: Generator) -> Samples:
        labels, number = self._draw(rng)
        return labels.store.samples(labels.store.clips[number])

    def _example(self, labels: Labels, number: int, rng: Generator) -> Example:
        store, language = labels.store, labels.store.source.language
        if self._hears_noise and rng.random() < _NOISE_ONLY_CHANCE:
            # Features are relative to the loudest frames, so noise alone looks loud.
            noise = self._augmenter.noise_bands(int(rng.uniform(0.5, 3) * SAMPLE_RATE), rng)
            features = self._from_bands(noise)
            return Example(
                language, features, np.zeros(len(features[:: self._subsampling]), int), []
            )
        clip = store.clips[number]
        bands, states = self._augmenter.bands(
            store.samples(clip), labels.states(number), self._subsampling, rng
        )
        features = self._from_bands(bands)
        self._augmenter.mask(features, rng)
        return Example(language, features, states, store.transcript(clip))

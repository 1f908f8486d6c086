"""Each time a clip is heard, it has another speaker, tempo, room, noise and microphone."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import fft

from hybrid.audio._features import BIN_HZ, HOP, Features, power_spectrum
from hybrid.audio._reading import Samples
from hybrid.training._labels import States
from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._noise import NOISE_SAMPLES, noise, room_response, smooth_curve
from hybrid.training.network._surroundings import recorded_noises, recorded_rooms
from hybrid.training.network._voice import Filters, other_voice

_NOISES, _ROOMS = 200, 400
_SILENCE_STATE = 0
_MEAN_PADDING_FRAMES = 22
_CHANCES = {
    "edges": 0.5,
    "tempo": 0.8,
    "voice": 0.85,
    "echo": 0.35,
    "noise": 0.6,
    "microphone": 0.5,
    "masks": 0.35,
}


class Augmenter:
    """Makes the changes that the settings name. `speech` draws a clip, to be mixed into babble.

    Where the settings name recorded noises or rooms, half of those heard are recorded ones.
    """

    def __init__(
        self,
        settings: NetworkSettings,
        filters: Filters,
        speech: Callable[[Generator], Samples],
        rng: Generator,
    ) -> None:
        self._kinds = kinds = settings.augment
        self._warped_filters, self._filters = filters, filters(BIN_HZ)
        self._rooms = [room_response(rng) for _ in range(_ROOMS if "echo" in kinds else 0)]
        self._noises = [
            _babble(speech, rng) if number % 5 == 0 else noise(rng)
            for number in range(_NOISES if "noise" in kinds else 0)
        ]
        self._noises += recorded_noises(settings.noises, len(self._noises), rng)
        if rooms := recorded_rooms(settings.rooms):
            self._rooms += [rooms[n] for n in np.resize(rng.permutation(len(rooms)), _ROOMS)]

    def bands(
        self, samples: Samples, states: States, subsampling: int, rng: Generator
    ) -> tuple[Features, States]:
        """Mel energies of the changed clip, and the states of its frames."""
        if self._draws("edges", rng):
            samples, states = _other_edges(samples, states, HOP * subsampling, rng)
        if self._draws("echo", rng):
            samples = _convolve(samples, self._rooms[rng.integers(len(self._rooms))])
        if self._draws("noise", rng):
            added = self.noise(len(samples), rng)
            ratio = _peak_energy(samples) / _peak_energy(added) / 10 ** (rng.uniform(0, 30) / 10)
            samples = samples + added * np.float32(np.sqrt(ratio))
        microphone = self._draws("microphone", rng)
        if microphone and rng.random() < 0.1:
            limit = np.abs(samples).max() * np.float32(rng.uniform(0.1, 0.6))
            samples = np.clip(samples, -limit, limit)
        hop = round(HOP * np.exp(rng.uniform(-0.17, 0.24))) if self._draws("tempo", rng) else HOP
        power = power_spectrum(samples, hop=hop)
        if self._draws("voice", rng):
            bands = other_voice(power, self._warped_filters, rng)
        else:
            bands = power @ self._filters
        if microphone:
            bands *= self._microphone_gains(rng)
        centres = (np.arange(0, len(bands), subsampling) + 0.5) * hop / HOP - 0.5
        frames = np.minimum(np.rint(centres / subsampling).astype(np.intp), len(states) - 1)
        return bands, states[frames]

    def noise(self, length: int, rng: Generator) -> Samples:
        chosen = self._noises[rng.integers(len(self._noises))]
        return np.resize(np.roll(chosen, rng.integers(NOISE_SAMPLES)), length)

    def noise_bands(self, length: int, rng: Generator) -> Features:
        return power_spectrum(self.noise(length, rng)) @ self._filters

    def mask(self, features: Features, rng: Generator) -> None:
        """Blank some bands and moments of normalised features (SpecAugment)."""
        if not self._draws("masks", rng):
            return
        for start in rng.integers(0, features.shape[1], 2):
            features[:, start : start + rng.integers(0, 7)] = 0
        for start in rng.integers(0, len(features), rng.poisson(len(features) / 130)):
            features[start : start + rng.integers(2, 9)] = 0

    def _draws(self, kind: str, rng: Generator) -> bool:
        return kind in self._kinds and rng.random() < _CHANCES[kind]

    def _microphone_gains(self, rng: Generator) -> Features:
        low, high = 0.0, 9000.0
        if (draw := rng.random()) < 0.25:
            low, high = rng.choice([0, 300]), rng.uniform(3300, 3900)
        elif draw < 0.45:
            low, high = rng.uniform(0, 250), rng.uniform(4000, 8000)
        response = np.where(high < BIN_HZ, 1e-8, np.minimum(1, ((BIN_HZ + 1) / (low + 1)) ** 6))
        passed = response @ self._filters / self._filters.sum(axis=0)
        return (passed * np.exp(smooth_curve(rng, len(passed), 7, 1.2))).astype(np.float32)


def _other_edges(
    samples: Samples, states: States, frame: int, rng: Generator
) -> tuple[Samples, States]:
    """Each end is cut close to the speech, or padded with digital silence."""
    speech = np.flatnonzero(states != _SILENCE_STATE)
    first, end, before, after = 0, len(states), 0, 0
    if rng.random() < 0.6:
        first = max(0, speech[0] - int(rng.exponential(3)))
    else:
        before = int(rng.exponential(_MEAN_PADDING_FRAMES))
    if rng.random() < 0.6:
        end = min(end, speech[-1] + 1 + int(rng.exponential(3)))
    else:
        after = int(rng.exponential(_MEAN_PADDING_FRAMES))
    return (
        np.pad(samples[first * frame : end * frame], (before * frame, after * frame)),
        np.pad(states[first:end], (before, after), constant_values=_SILENCE_STATE),
    )


def _convolve(samples: Samples, response: Samples) -> Samples:
    size = fft.next_fast_len(len(samples) + len(response), real=True)
    return fft.irfft(fft.rfft(samples, size) * fft.rfft(response, size), size)[: len(samples)]


def _peak_energy(samples: Samples) -> float:
    frames = np.pad(samples, (0, -len(samples) % 2048)).reshape(-1, 2048)
    return float(np.einsum("ij,ij->i", frames, frames).max()) + 1e-12


def _babble(speech: Callable[[Generator], Samples], rng: Generator) -> Samples:
    """A few people talking at the other end of a noisy room."""
    voices = [np.resize(speech(rng), NOISE_SAMPLES) for _ in range(rng.integers(2, 8))]
    mixed = np.sum([np.roll(voice, rng.integers(NOISE_SAMPLES)) for voice in voices], axis=0)
    distant = _convolve(mixed, room_response(rng))
    return distant + noise(rng) * (distant.std() * np.float32(rng.uniform(0, 2)))

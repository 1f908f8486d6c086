"""A network whose trunk is the encoder of Whisper (Radford et al. 2022), at 50 frames a second.

samples → two convolutions → transformer layers → a few residual blocks → state posteriors

The convolutions and the transformer run in onnxruntime on 8-bit integers; the small rest in NumPy.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic._networks import Matrix, Network, residual_blocks
from hybrid.acoustic.encoder._encoder_session import EncoderSession
from hybrid.acoustic.encoder._reverberation import without_echoes
from hybrid.acoustic.encoder._still_ends import still_ends
from hybrid.audio._features import HOP
from hybrid.audio._reading import Samples
from hybrid.audio._whisper_features import whisper_features

# Attention costs the square of the length, and training hears few clips longer than these 16 s.
WINDOW_FRAMES = 800
# Where two windows meet, each hears at least 1.5 s beyond the frames that it scores.
_MARGIN_FRAMES = 75
_SILENCE = 0
# Nine in ten recordings from close to the microphone are surer than this.
_UNSURE = 0.58
_LEAST_GAIN = 0.02
_FEWEST_SPOKEN_FRAMES = 15


class Encoder(Network):
    kind = "encoder"
    subsampling = 2

    def score(self, samples: Samples) -> tuple[Matrix, Matrix]:
        """Beyond its result, this needs the memory of one window, whatever the length."""
        step = HOP * self.subsampling
        frames = max(1, -(-len(samples) // step))
        posteriors = np.empty((frames, len(self.weights["log_priors"])), np.float32)
        for heard, kept in windows(frames):
            window = self._window_posteriors(samples[heard.start * step : heard.stop * step])
            posteriors[kept] = window[kept.start - heard.start : kept.stop - heard.start]
        return posteriors - self.weights["log_priors"], posteriors

    def _window_posteriors(self, samples: Samples) -> Matrix:
        """Speech that the network is unsure of is heard again without the room's echoes."""
        heard = self._trimmed_posteriors(samples)
        sureness = _sureness(heard)
        if sureness > _UNSURE or (dry := without_echoes(samples)) is None:
            return heard
        again = self._trimmed_posteriors(dry)
        return again if sureness + _LEAST_GAIN < _sureness(again) < np.inf else heard

    def _trimmed_posteriors(self, samples: Samples) -> Matrix:
        """Still ends are not encoded: they repeat the silent frame beside them."""
        step = HOP * self.subsampling
        before, after = still_ends(samples, step)
        frames = max(1, -(-len(samples) // step))
        inner = self.posteriors(samples[before * step : (frames - after) * step])
        if (before and inner[0].argmax() != _SILENCE) or (after and inner[-1].argmax() != _SILENCE):
            return self.posteriors(samples)
        return np.pad(inner, ((before, after), (0, 0)), "edge")

    def hidden(self, samples: Samples) -> Matrix:
        encoded = self._session.encode(whisper_features(samples))
        return residual_blocks(self, self.linear("entry", encoded))

    def __reduce__(self) -> tuple[type, tuple[Arrays]]:
        # A session cannot be pickled, and is quickly made again.
        return type(self), (self.weights,)

    @cached_property
    def _session(self) -> EncoderSession:
        return EncoderSession(self.weights)


def _sureness(posteriors: Matrix) -> float:
    """The mean probability of the best state in the spoken frames; infinite with hardly any."""
    best = posteriors.max(axis=1)[posteriors.argmax(axis=1) != _SILENCE]
    return float(np.exp(best).mean()) if len(best) >= _FEWEST_SPOKEN_FRAMES else np.inf


def windows(frames: int) -> Iterator[tuple[slice, slice]]:
    """The frames that each window hears, and those that it scores. The latter tile the whole."""
    if frames <= WINDOW_FRAMES:
        yield slice(0, frames), slice(0, frames)
        return
    count = -(-(frames - 2 * _MARGIN_FRAMES) // (WINDOW_FRAMES - 2 * _MARGIN_FRAMES))
    inner = frames - 2 * _MARGIN_FRAMES
    for number in range(count):
        start, stop = number * inner // count, (number + 1) * inner // count + 2 * _MARGIN_FRAMES
        kept = slice(
            start and start + _MARGIN_FRAMES, stop if stop == frames else stop - _MARGIN_FRAMES
        )
        yield slice(start, stop), kept

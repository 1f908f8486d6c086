"""Single utterances: how long one may be, and the bundled ones."""

from hybrid._files import StrPath, bundled
from hybrid.audio._reading import Samples, check_length, read_audio

_LONGEST_SECONDS = 60
_ADVICE = "`listen` splits it into utterances at its pauses"
_SAMPLES = ("ziffern.flac", "fremd.flac")


def read_utterance(path: StrPath) -> Samples:
    return read_audio(path, max_seconds=_LONGEST_SECONDS, advice=_ADVICE)


def check_utterance(samples: Samples) -> None:
    check_length(len(samples), _LONGEST_SECONDS, _ADVICE)


def sample_utterances() -> list[Samples]:
    """Short speech, with which to load or compile the kernels before time matters."""
    return [read_utterance(bundled("demos", "synthetic", name)) for name in _SAMPLES]

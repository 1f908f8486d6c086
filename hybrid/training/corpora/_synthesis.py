"""Training speech from espeak-ng, each sentence in a voice of its own."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hybrid._errors import InputError
from hybrid._files import read_text
from hybrid.audio._reading import Samples, prepare_samples
from hybrid.language.pronunciation._espeak import synthesise
from hybrid.language.text._words import spoken_words

_VOICES = {"de": "de", "en": "en-us", "ja": "ja"}
# The variants that sound like a person; the robots and demons are left out.
_VARIANTS = (
    "m1 m2 m3 m4 m5 m6 m7 m8 f1 f2 f3 f4 f5 klatt klatt2 klatt3 klatt4 Alex Alicia Andrea Andy "
    "Annie Denis Gene Henrique Hugo Jacky Lee Marco Mario Michael Mike adam anika antonio aunty "
    "belinda benjamin boris caleb david ed edward grandma grandpa gustave iven john linda max "
    "michel miguel norbert pablo paul pedro quincy rob robert sandro shelby steph travis victor zac"
)


def synthetic_speech(
    text_file: Path, language: str, count: int, rng: np.random.Generator
) -> Iterator[tuple[str, Samples]]:
    """Up to `count` different lines of the file, and their sound."""
    lines = [line.strip() for line in read_text(text_file).split("\n") if line.strip()]
    if not lines:
        raise InputError("has no sentences to synthesise", text_file)
    variants = _VARIANTS.split()
    for index in rng.permutation(len(lines))[:count]:
        samples, rate = synthesise(
            " ".join(spoken_words(lines[index], language)) + rng.choice([".", ".", "?", "!"]),
            f"{_VOICES[language]}+{rng.choice(variants)}",
            rate=int(rng.integers(135, 200)),
            pitch=int(rng.integers(25, 75)),
            pitch_range=int(rng.integers(30, 90)),
        )
        yield lines[index], prepare_samples(np.pad(samples, rate // 10), rate)

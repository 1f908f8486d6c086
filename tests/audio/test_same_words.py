"""Audio as people really have it gives the result of the clean file."""

import numpy as np
import pytest
import soundfile
import soxr

from hybrid import Recognizer
from hybrid._files import bundled

CLEAN, _ = soundfile.read(bundled("demos", "synthetic", "licht.flac"))
LOUD = np.flatnonzero(np.abs(CLEAN) > 0.02)
CHANGES = {
    "telephone, µ-law": (soxr.resample(CLEAN, 16000, 8000), 8000, "ULAW"),
    "telephone, A-law": (soxr.resample(CLEAN, 16000, 8000), 8000, "ALAW"),
    "studio": (soxr.resample(CLEAN, 16000, 96000), 96000, "PCM_24"),
    "8 bit": (CLEAN, 16000, "PCM_U8"),
    "very quiet": (CLEAN / 300, 16000, "PCM_16"),
    "float beyond full scale": (CLEAN * 32768, 16000, "FLOAT"),
    "clipped": (np.clip(CLEAN * 8, -1, 1), 16000, "PCM_16"),
    "offset": (CLEAN / 4 + 0.4, 16000, "PCM_16"),
    "offset, resampled": (soxr.resample(CLEAN, 16000, 44100) / 4 + 0.4, 44100, "PCM_16"),
    "padded": (np.pad(CLEAN, 80000), 16000, "PCM_16"),
    "cut tight": (CLEAN[LOUD[0] : LOUD[-1]], 16000, "PCM_16"),
    "inverted channel": (np.outer(CLEAN, [1, -1]), 16000, "PCM_16"),
}


@pytest.fixture(scope="module")
def recognizer():
    return Recognizer("de/home")


@pytest.mark.parametrize("change", CHANGES)
def test_same_words(recognizer, tmp_path, change):
    soundfile.write(tmp_path / "Küche 1.wav", *CHANGES[change])
    result = recognizer.understand(tmp_path / "Küche 1.wav")
    assert result.meaning == {"intent": "HassTurnOn", "slots": {"area": "Küche", "domain": "light"}}
    assert result.text.lower() == "schalte das licht in der küche ein"

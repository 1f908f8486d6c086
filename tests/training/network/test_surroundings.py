import numpy as np
import pytest
import soundfile

from hybrid._errors import InputError
from hybrid.audio._features import BIN_HZ, mel_filters, power_spectrum

pytest.importorskip("scipy", reason="needs the train extra")

from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._augmentation import Augmenter
from hybrid.training.network._surroundings import recorded_rooms, recordings_in


def test_half_of_the_noises_heard_are_the_recorded_ones(tmp_path):
    soundfile.write(tmp_path / "hum.wav", 0.5 * np.sin(np.arange(16000) * np.pi * 3 / 8), 16000)
    rng = np.random.default_rng(0)
    settings = NetworkSettings(augment=("noise",), noises=(str(tmp_path),))
    augmenter = Augmenter(settings, mel_filters, lambda rng: rng.normal(size=900).astype("f"), rng)
    spectra = (power_spectrum(augmenter.noise(4000, rng)).sum(axis=0) for _ in range(200))
    assert 70 < sum(BIN_HZ[spectrum.argmax()] == 3000 for spectrum in spectra) < 130


def test_a_room_does_not_delay_the_speech(tmp_path):
    response = np.zeros(16000)
    response[[4000, 4800]] = 0.4, 0.8
    soundfile.write(tmp_path / "hall.wav", response, 16000, "FLOAT")
    [room] = recorded_rooms([str(tmp_path)])
    direct, reflection = np.flatnonzero(np.abs(room) > 0.1)
    assert (direct < 32, reflection - direct) == (True, 800)


def test_a_folder_with_no_recordings_is_named(tmp_path):
    with pytest.raises(InputError, match="holds no recordings"):
        recordings_in([str(tmp_path)])
    with pytest.raises(InputError, match="gone: is not a folder"):
        recordings_in([str(tmp_path / "gone")])

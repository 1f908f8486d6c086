import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid._errors import HybridError, InputError
from hybrid._files import bundled
from hybrid.acoustic._model import load_model, save_model
from hybrid.acoustic.encoder._encoder import WINDOW_FRAMES, Encoder, windows
from hybrid.acoustic.encoder._encoder_weights import TOP_LEVEL
from hybrid.acoustic.encoder._still_ends import still_ends
from hybrid.audio._reading import read_audio

TINY = Path(__file__).parents[1] / "released" / "encoder-1.model"
SPEECH = read_audio(bundled("demos", "synthetic", "satz.flac"))


@given(st.integers(1, 200_000))
def test_windows_score_each_frame_once_and_away_from_their_edges(frames):
    end = 0
    for heard, kept in windows(frames):
        assert kept.start == end < kept.stop
        assert heard.stop - heard.start <= WINDOW_FRAMES
        assert heard.start == kept.start == 0 or 0 <= heard.start <= kept.start - 50
        assert heard.stop == kept.stop == frames or kept.stop + 50 <= heard.stop <= frames
        end = kept.stop
    assert end == frames


def test_a_sentence_is_heard_alike_anywhere_in_a_long_recording():
    model, sentence = load_model("de"), SPEECH[: len(SPEECH) // 320 * 320]
    alone = model.score(sentence).posteriors.argmax(axis=1)
    repeated = model.score(np.tile(sentence, 12)).posteriors.argmax(axis=1)
    assert len(repeated) > 2 * WINDOW_FRAMES
    assert (repeated.reshape(12, -1) == alone).mean(axis=1).min() > 0.8


@pytest.mark.parametrize("length", [1, 160, 161, 320, 321, 16000 * 16 + 1])
def test_every_length_has_a_frame_for_each_20_ms(length):
    scores = load_model(TINY).score(np.resize(SPEECH, length))
    assert len(scores.posteriors) == -(-length // 320)
    assert np.exp(scores.posteriors).sum(axis=1) == pytest.approx(1, abs=1e-4)


def hiss(seconds, decibels):
    noise = np.random.default_rng(0).normal(size=seconds * 16000).astype(np.float32)
    return noise * SPEECH.std() * np.float32(10 ** (decibels / 20))


def test_still_ends_are_scored_as_silence_without_the_network():
    samples, model = np.concatenate([hiss(2, -60), SPEECH, hiss(3, -60)]), load_model("de")
    before, after = still_ends(samples, 320)
    assert (70 < before < 100, 120 < after < 170) == (True, True)
    quick, whole = model.score(samples).posteriors, model.scorer.posteriors(samples)
    assert not quick[:before].argmax(axis=1).any() and not quick[-after:].argmax(axis=1).any()
    assert (quick.argmax(axis=1) == whole.argmax(axis=1)).mean() > 0.93


def test_soft_speech_after_a_bang_and_a_noisy_room_are_not_still():
    spoken = SPEECH[: np.flatnonzero(np.abs(SPEECH) > 0.02)[-1]]
    soft = np.concatenate([hiss(1, 20), hiss(1, -70), spoken * 0.02, hiss(1, -70)])
    assert 0 < still_ends(soft, 320)[1] < 50
    assert still_ends(np.concatenate([hiss(2, -25), SPEECH, hiss(2, -25)]), 320) == (0, 0)
    assert still_ends(np.zeros(48000, np.float32), 320) == (0, 0)


def test_the_gain_of_a_recording_does_not_matter():
    model = load_model("de")
    loud, quiet = (model.score(SPEECH * gain).posteriors.argmax(axis=1) for gain in (1, 0.01))
    assert (loud == quiet).mean() > 0.95


def test_the_bundled_models_share_a_trunk_whose_sums_fit_16_bits():
    german, english = (load_model(name).scorer.weights for name in ("de", "en"))
    levels = [name for name in german if name.endswith(".levels")]
    assert len(levels) == 26
    for name in levels:
        assert np.array_equal(german[name], english[name])
        assert 2 * 255 * np.abs(german[name].astype(int)).max() < 1 << 15


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("first.levels", lambda levels: np.full_like(levels, TOP_LEVEL + 1)),
        ("first.levels", lambda levels: levels.astype(np.int16)),
        ("layers.1.expand.levels", lambda levels: levels[:-1]),
        ("layers.0.merge.steps", lambda steps: steps[:1]),
        ("layers.0.merge.steps", lambda steps: steps + np.float32(1e38)),
        ("layers.0.merge.bias", None),
        ("norm.weight", None),
        ("entry.weight", lambda weight: weight[:, :-1]),
    ],
)
def test_weights_that_do_not_fit_are_refused(tmp_path, capfd, name, change):
    model = load_model(TINY)
    weights = dict(model.scorer.weights)
    array = weights.pop(name)
    if change:
        weights[name] = change(array)
    save_model(replace(model, scorer=Encoder(weights)), tmp_path / "my.model")
    with pytest.raises(InputError, match=r"my\.model: the model file is damaged"):
        load_model(tmp_path / "my.model")
    assert capfd.readouterr() == ("", "")


def test_a_model_travels_to_another_process():
    model = load_model(TINY)
    copy = pickle.loads(pickle.dumps(model))
    assert np.array_equal(copy.score(SPEECH).posteriors, model.score(SPEECH).posteriors)


def test_a_wrong_number_of_threads_is_named(monkeypatch):
    monkeypatch.setenv("HYBRID_THREADS", "many")
    with pytest.raises(HybridError, match="HYBRID_THREADS must be a number"):
        load_model(TINY)


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
@pytest.mark.parametrize(("asked", "more"), [("", 0), ("3", 2)])
def test_scoring_opens_no_socket_and_only_the_threads_asked_for(monkeypatch, asked, more):
    program = f"""
import os, sys
from pathlib import Path
from hybrid.acoustic._model import load_model
def sockets():
    return sum(path.is_socket() for path in Path("/proc/self/fd").iterdir())
before = len(os.listdir("/proc/self/task")), sockets()
model = load_model({str(TINY)!r})
print(len(os.listdir("/proc/self/task")) - before[0], sockets() - before[1], "torch" in sys.modules)
"""
    monkeypatch.setenv("HYBRID_THREADS", asked)
    shown = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert shown.split() == [str(more), "0", "False"]

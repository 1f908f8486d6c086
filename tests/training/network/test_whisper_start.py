"""From a Whisper checkpoint to the running network, against torch's stock transformer."""

import numpy as np
import pytest

from hybrid._errors import InputError
from hybrid.acoustic.encoder._encoder_session import EncoderSession
from hybrid.acoustic.encoder._encoder_weights import quantised

torch = pytest.importorskip("torch", reason="needs the train extra")

from support.whisper import StockEncoder  # noqa: E402

from hybrid.training._labels import estimate_statistics, phone_topology  # noqa: E402
from hybrid.training._recipe import NetworkSettings  # noqa: E402
from hybrid.training.network._learner import Learner  # noqa: E402
from hybrid.training.network._start import read_start  # noqa: E402
from hybrid.training.network._whisper_files import read_whisper  # noqa: E402

STOCK = StockEncoder()
FORMATS = pytest.mark.parametrize("save", [STOCK.save_ctranslate, STOCK.save_safetensors])


def relative_error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected - expected.mean(axis=0))


@FORMATS
@pytest.mark.parametrize("frames", [7, 120])
def test_the_integer_graph_computes_whispers_encoder(tmp_path, save, frames):
    features = np.random.default_rng(0).normal(size=(frames, 80)).astype(np.float32)
    session = EncoderSession(quantised(read_whisper(save(tmp_path / "whisper"))))
    # Rounding alone is up to a tenth of what tells the frames apart.
    assert relative_error(session.encode(features), STOCK(torch.tensor(features)).numpy()) < 0.12


def test_the_model_scores_each_clip_as_training_does_in_a_batch(tmp_path):
    path = STOCK.save_safetensors(tmp_path / "whisper")
    start = read_start(NetworkSettings(start=str(path), width=16, hidden=24))
    topology = phone_topology("de", 2)
    learner = Learner(start.settings, {"de": topology}, start.weights)
    learner.network.load(start.weights, None)
    learner._half = False
    learner.statistics["de"] = estimate_statistics(topology, [])
    torch.nn.init.normal_(learner.network.shared_output)
    clips = [np.sin(np.arange(n) ** 2 / 9000, dtype=np.float32) for n in (9001, 16000, 9161)]
    for clip, batched in zip(clips, learner.scores(clips, "de"), strict=True):
        alone = learner.model("de").score(clip)
        assert relative_error(alone.likelihoods, batched.likelihoods) < 0.06


@FORMATS
@pytest.mark.parametrize("kept", [40, 5000, -1])
def test_a_checkpoint_that_is_cut_off_is_named(tmp_path, save, kept):
    path = save(tmp_path / "model.bin")
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"model\.bin: is cut off, damaged, or not a Whisper"):
        read_start(NetworkSettings(start=str(path)))

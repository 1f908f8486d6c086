"""Real training runs, on a minute of espeak-ng speaking digits."""

import subprocess
import sys

import numpy as np
import pytest
import soundfile
from support.cli import hybrid

from hybrid import Recognizer
from hybrid.acoustic._model import load_model
from hybrid.audio._reading import prepare_samples
from hybrid.language.pronunciation._espeak import synthesise

torch = pytest.importorskip("torch", reason="needs the train extra")

from hybrid.training._labels import estimate_statistics, phone_topology  # noqa: E402
from hybrid.training._recipe import NetworkSettings  # noqa: E402
from hybrid.training.network import _network_training  # noqa: E402
from hybrid.training.network._learner import Learner  # noqa: E402

DIGITS = ["null", "eins", "zwei", "drei", "vier", "fünf", "sechs", "sieben", "acht", "neun"]
RECIPE = """
[output]
de = "my.model"
[network]
width = 48
hidden = 64
blocks = 2
batch_seconds = 8
learning_rate = 0.01
hours = {hours}
realign_at = [0.5]
augment = {augment}
[[data]]
path = "{corpus}"
"""


def say(text):
    samples, rate = synthesise(text, "de")
    return prepare_samples(np.pad(samples, 3000), rate)


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("digits"), np.random.default_rng(0)
    rows = ["id\tpath\ttext", "gone\tgone.wav\teins", "mislabelled\t0.wav\tWaschmaschine kaputt"]
    for number in range(50):
        text = " ".join(rng.choice(DIGITS, 3))
        soundfile.write(folder / f"{number}.wav", say(text), 16000)
        rows.append(f"{number}\t{number}.wav\t{text}")
    (folder / "manifest.tsv").write_text("\n".join(rows), "utf-8")
    return folder


def recipe(folder, corpus, hours=0.4, augment="[]"):
    folder.mkdir(exist_ok=True)
    (folder / "r.toml").write_text(RECIPE.format(corpus=corpus, hours=hours, augment=augment))
    return folder / "r.toml"


def hears_new_digits(path):
    text = "sieben null drei acht"
    recognizer = Recognizer("de/digits", model=path, threshold=0)
    return recognizer.understand(say(text), 16000).text == text


def weights(path):
    return np.concatenate([array.ravel() for array in load_model(path).scorer.weights.values()])


def test_flat_start_to_a_model_that_recognises(tmp_path, corpus):
    outcome = hybrid("train", recipe(tmp_path, corpus))
    assert outcome.status == 0, outcome.err
    assert hears_new_digits(tmp_path / "my.model")
    assert "gone.wav: no such file" in outcome.err


def test_the_decoding_scale_changes_without_training_again(tmp_path, corpus):
    path = recipe(tmp_path, corpus, hours=0.02)
    hybrid("train", path)
    before = weights(tmp_path / "my.model")
    path.write_text(path.read_text().replace("[network]", "[network]\ndecoding_scale = 0.25"))
    assert "Resuming at step 9 of 9" in hybrid("train", path).err
    assert load_model(tmp_path / "my.model").scale == 0.25
    assert np.array_equal(weights(tmp_path / "my.model"), before)


def test_an_interrupted_run_resumes_to_the_same_model(tmp_path, corpus, monkeypatch):
    short = {"hours": 0.02, "augment": '["edges", "tempo", "voice", "echo", "masks"]'}
    assert hybrid("train", recipe(tmp_path / "whole", corpus, **short)).status == 0
    step, calls = Learner.step, []

    def interrupted_once(*arguments):
        calls.append(None)
        if len(calls) == 7:
            raise KeyboardInterrupt
        return step(*arguments)

    monkeypatch.setattr(_network_training, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(Learner, "step", interrupted_once)
    path = recipe(tmp_path / "broken", corpus, **short)
    assert hybrid("train", path).status == 130
    assert not [*tmp_path.glob("broken/*.model"), *tmp_path.rglob("*.partial")]
    assert "Resuming at step 6 of 9" in hybrid("train", path).err
    assert np.array_equal(
        weights(tmp_path / "whole/my.model"), weights(tmp_path / "broken/my.model")
    )


def test_trains_under_torchrun(tmp_path, corpus, monkeypatch):
    monkeypatch.setenv("GLOO_SOCKET_IFNAME", "lo0" if sys.platform == "darwin" else "lo")
    torchrun = [sys.executable, "-m", "torch.distributed.run", "--nproc-per-node=2"]
    loopback = ["--rdzv-backend=c10d", "--rdzv-endpoint=127.0.0.1:0", "--local-addr=127.0.0.1"]
    command = [*torchrun, *loopback, "-m", "hybrid", "train", recipe(tmp_path, corpus, 0.6)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("Step 135 of 135") == 1
    assert hears_new_digits(tmp_path / "my.model")


def test_one_command_goes_on_from_the_bundled_model(tmp_path, corpus):
    outcome = hybrid("train", corpus, "--output", tmp_path / "my.model", "--hours", 0.03)
    assert outcome.status == 0, outcome.err
    assert not np.array_equal(weights(tmp_path / "my.model"), weights("de"))
    left_out = (tmp_path / "my.work" / "left-out.tsv").read_text("utf-8").splitlines()[1:]
    assert [row.split("\t")[1] for row in left_out] == ["gone", "mislabelled"]
    assert hears_new_digits(tmp_path / "my.model")


@pytest.mark.parametrize("name", ["de-paper", "ja"])
def test_models_of_the_released_kinds_still_train(tmp_path, corpus, name):
    path = recipe(tmp_path, corpus, hours=0.15)
    text = path.read_text().replace("learning_rate = 0.01", f'start = "{name}"')
    path.write_text(text)
    outcome = hybrid("train", path)
    assert outcome.status == 0, outcome.err
    assert load_model(tmp_path / "my.model").scorer.kind == load_model(name).scorer.kind
    assert hears_new_digits(tmp_path / "my.model")


def test_a_recipe_starts_from_whisper_with_recorded_noises_and_rooms(tmp_path, corpus):
    from support.whisper import StockEncoder

    path = recipe(tmp_path, corpus, hours=0.4, augment='["echo", "noise"]')
    encoder = StockEncoder(64)
    # Random convolutions are so faint that the positions would drown the sound.
    encoder.conv2.weight *= 50
    encoder.save_ctranslate(tmp_path / "model.bin")
    for folder, decay in ("noises", 1), ("rooms", 0.99):
        (tmp_path / folder).mkdir()
        sound = np.random.default_rng(0).uniform(-0.5, 0.5, 4000) * decay ** np.arange(4000)
        soundfile.write(tmp_path / folder / "one.wav", sound, 16000)
    start = 'start = "model.bin"\nalign_with = ["de"]\nnoises = ["noises"]\nrooms = ["rooms"]'
    path.write_text(path.read_text().replace("realign_at = [0.5]", f"{start}\nrealign_at = []"))
    outcome = hybrid("train", path)
    assert outcome.status == 0, outcome.err
    assert load_model(tmp_path / "my.model").scorer.kind == "encoder"
    assert hears_new_digits(tmp_path / "my.model")


def test_a_run_keeps_the_name_that_it_had_at_release():
    assert NetworkSettings(hours=3).run_name() == (
        "NetworkSettings(kind='residual', start='', hours=0, width=256, hidden=640, blocks=10, "
        "states_per_phone=2, batch_seconds=80.0, learning_rate=0.002, sequence_weight=1.0, "
        "scale=0.5, realign_at=(), augment=('edges', 'tempo', 'voice', 'echo', 'noise', "
        "'microphone', 'masks'), compile=False)"
    )
    assert "'hum'" in NetworkSettings(noises=("hum",)).run_name()


@pytest.mark.parametrize("kind", ["perceptron", "residual"])
def test_numpy_scores_each_clip_as_torch_does_in_a_batch(kind):
    topology = phone_topology("de", 2)
    torch.manual_seed(0)
    learner = Learner(NetworkSettings(kind, width=16, hidden=24, blocks=2), {"de": topology}, {})
    learner._half = False
    learner.statistics["de"] = estimate_statistics(topology, [])
    torch.nn.init.normal_(learner.network.shared_output)
    clips = [say("eins")[:9001], say("zwei drei"), say("vier")[:9161]]
    for clip, batched in zip(clips, learner.scores(clips, "de"), strict=True):
        alone = learner.model("de").score(clip)
        assert alone.likelihoods == pytest.approx(batched.likelihoods, abs=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("width", "widht", "did you mean width"),
        ("blocks = 2", "blocks = 0", "blocks must be from 1 to 64"),
        ("blocks = 2", 'blocks = "2"', "blocks must be a whole number"),
        ("augment = []", 'augment = ["rain"]', "one of edges"),
        ("[[data]]", "[[data", "line 13"),
        ("de =", "en =", "a language with no [[data]]"),
    ],
)
def test_recipe_slips_are_named(tmp_path, old, new, message):
    path = recipe(tmp_path, "corpus")
    path.write_text(path.read_text().replace(old, new))
    outcome = hybrid("train", path)
    assert outcome.status == 1
    assert "r.toml" in outcome.err
    assert message in outcome.err

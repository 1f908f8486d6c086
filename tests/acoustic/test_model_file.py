import io
import json
import random
import zipfile
from pathlib import Path

import numpy as np
import pytest

from hybrid._errors import InputError
from hybrid.acoustic._model import bundled_models, load_model, model_path, save_model
from hybrid.acoustic._temporal import TemporalModels

NOISE = np.random.default_rng(0).normal(size=8000).astype(np.float32)


def rewritten(path, change):
    """A copy of de-paper in which `change` has edited the members."""
    with zipfile.ZipFile(model_path("de-paper")) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def header(**changes):
    def change(members):
        members["model.json"] = json.dumps({**json.loads(members["model.json"]), **changes})

    return change


def array(name, value):
    def change(members):
        np.save(stream := io.BytesIO(), value, allow_pickle=True)
        members[f"{name}.npy"] = stream.getvalue()

    return change


@pytest.mark.parametrize("name", bundled_models())
def test_bundled_models_are_small_and_save_to_the_same_bytes(tmp_path, name):
    model = load_model(name)
    save_model(model, tmp_path / "copy.model")
    assert (tmp_path / "copy.model").read_bytes() == model_path(name).read_bytes()
    assert model_path(name).stat().st_size < 25_000_000
    assert np.exp(model.score(NOISE).posteriors).sum(axis=1) == pytest.approx(1, abs=1e-4)


def test_de_paper_has_the_papers_shape():
    model = load_model("de-paper")
    shapes = [model.scorer.weights[f"{n}.weight"].shape for n in ("first", "second", "output")]
    assert shapes == [(120, 135), (80, 120), (len(model.topology.phones), 80)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (header(version=2), "from a newer hybrid"),
        (header(kind="quantum"), "unknown kind"),
        (header(format="other"), "not a hybrid acoustic model"),
        (header(version="one"), "damaged"),
        (header(allophones=[[999]] * 43), "damaged"),
        (header(phones=[]), "damaged"),
        (header(scale=None), "damaged"),
        (array("scorer/first.bias", np.array([print], object)), "damaged"),
        (array("scorer/first.bias", np.full(120, np.nan)), "damaged"),
        (array("scorer/first.bias", np.zeros(7)), "damaged"),
        (array("extras/phone_bigram", np.zeros((2, 2), np.float32)), "damaged"),
        (lambda members: members.pop("durations/mean.npy"), "damaged"),
    ],
)
def test_unusable_models_are_named(tmp_path, change, cause):
    with pytest.raises(InputError, match=rf"my\.model: .*{cause}"):
        load_model(rewritten(tmp_path / "my.model", change))


def test_unknown_name_lists_the_bundled_models():
    with pytest.raises(InputError, match="de-paper"):
        load_model("fr")


def test_fuzzed_files_load_unchanged_or_are_refused(tmp_path):
    whole, rng = model_path("de-paper").read_bytes(), random.Random(0)
    expected, refused = load_model("de-paper").score(NOISE).likelihoods, 0
    for _ in range(300):
        content = bytearray(whole[: rng.choice([None, None, rng.randrange(len(whole))])] or b"P")
        content[rng.choice([rng.randrange(len(content)), -rng.randrange(900) % len(content)])] ^= (
            255
        )
        (tmp_path / "m").write_bytes(content)
        try:
            assert np.array_equal(load_model(tmp_path / "m").score(NOISE).likelihoods, expected)
        except InputError:
            refused += 1
    assert refused > 150


def test_fuzzed_members_with_good_checksums_never_crash(tmp_path):
    rng, refused = random.Random(1), 0

    def change(members):
        content = bytearray(members[name := rng.choice(list(members))])
        reach = len(content) if name.endswith(".json") else 128
        content[rng.randrange(reach)] = rng.choice(b"0129-[](),' <>fiO\0\xff")
        members[name] = bytes(content)

    for _ in range(300):
        try:
            load_model(rewritten(tmp_path / "m", change)).score(NOISE)
        except InputError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    "name", ["perceptron-1", "residual-1", "gaussian-1", "gaussian-htk-1", "encoder-1"]
)
def test_released_formats_still_give_the_same_scores(name):
    """Tiny random models, stored with their scores at release. Never remake them."""
    stem = Path(__file__).with_name("released") / name
    sweep = np.sin(np.arange(8000.0) ** 2 / 9000).astype(np.float32)
    scores = load_model(stem.with_suffix(".model")).score(sweep)
    # An encoder rounds its activations to bytes, and CPUs differ in which way a tie falls.
    tolerance = 0.05 if name == "encoder-1" else 0.01
    assert scores.likelihoods == pytest.approx(np.load(stem.with_suffix(".npy")), abs=tolerance)


def test_released_models_keep_their_contexts_and_temporal_models():
    model = load_model(Path(__file__).with_name("released") / "gaussian-1.model")
    assert model.topology.chain(["a", "a"], "sil") == [3, 2, 1, 2]
    temporal = TemporalModels.from_extras(model.extras)
    assert (temporal.words, temporal.alpha) == (("ah", "äh"), 0.6)

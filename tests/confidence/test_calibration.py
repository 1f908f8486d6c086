"""Which calibration a model gets."""

import json
import shutil
from pathlib import Path

import pytest
from support.speech import DIGITS

from hybrid import HybridError, Recognizer
from hybrid.acoustic._model import bundled_models, model_path
from hybrid.confidence._calibration import calibration_file, fingerprint, load_calibration
from hybrid.confidence._evidence import Measures, WordMeasures
from hybrid.confidence._keyword_confidence import KeywordMeasures

RELEASED = Path(__file__).with_name("released") / "1.calibration.json"


@pytest.fixture
def model(tmp_path):
    return Path(shutil.copy(model_path("de-paper"), tmp_path / "mine.model"))


@pytest.mark.parametrize("name", bundled_models())
def test_each_bundled_model_has_its_own(name):
    stored = json.loads(calibration_file(model_path(name)).read_text(encoding="utf-8"))
    assert stored["model"] == fingerprint(model_path(name))


@pytest.mark.parametrize("name", [None, *bundled_models()])
def test_every_measure_has_a_weight(name):
    kinds = (Measures, WordMeasures, Measures, WordMeasures, KeywordMeasures)
    for weights, measures in zip(load_calibration(name and model_path(name)), kinds, strict=True):
        assert set(weights) == {"bias", *measures._fields}


def test_a_model_without_one_gets_the_default(model):
    assert load_calibration(model) == load_calibration()


def test_the_released_format_decides_the_verdict_and_the_default_fills_it_up(model):
    shutil.copy(RELEASED, calibration_file(model))
    assert load_calibration(model).keywords == {"bias": 1.0, "word_score": 2.0}
    assert load_calibration(model).sentences == load_calibration().sentences
    assert Recognizer("de/digits", model=model).understand(DIGITS).confidence == 0


def test_one_that_was_fitted_to_another_model_is_not_used(model, caplog):
    shutil.copy(calibration_file(model_path("ja")), calibration_file(model))
    assert load_calibration(model) == load_calibration()
    assert "mine.calibration.json is for another model" in caplog.text


@pytest.mark.parametrize(
    "text",
    ["", "[]", '{"version": 1, "commands": {}}', '{"version": 1, "commands": {"bias": NaN}}'],
)
def test_a_damaged_one_is_named(model, text):
    calibration_file(model).write_text(text, encoding="utf-8")
    with pytest.raises(HybridError, match=r"mine\.calibration\.json.* damaged"):
        load_calibration(model)

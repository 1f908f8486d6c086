"""The weights that turn measures into probabilities. They belong to an acoustic model.

Those of `name.model` are in `name.calibration.json` beside it, which `benchmarks/rejection.py
--refit` writes. A model without such a file gets weights that were fitted to several models.
"""

import json
import logging
import math
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hybrid._errors import InputError
from hybrid._files import read_text

DEFAULT_FILE = Path(__file__).with_name("calibration.json")
VERSION = 1

Weights = Mapping[str, float]


class Calibration(NamedTuple):
    """Each part has a `bias`, and a weight for each measure that counts."""

    commands: Weights
    command_words: Weights
    # For open grammars, whose sentences are right only if each word is.
    sentences: Weights
    sentence_words: Weights
    keywords: Weights


def probability(weights: Weights, measures: Any) -> float:
    """σ(bias + weights · measures), where `measures` is a named tuple."""
    terms = (weights.get(name, 0.0) * value for name, value in measures._asdict().items())
    return logistic(weights["bias"] + sum(terms))


def logistic(value: float) -> float:
    return (1 + math.tanh(value / 2)) / 2


def calibration_file(model_file: Path) -> Path:
    return model_file.with_suffix(".calibration.json")


def fingerprint(model_file: Path) -> str:
    """What tells the scores of one model from another's: its scale and its arrays' checksums."""
    with zipfile.ZipFile(model_file) as archive:
        scale = json.loads(archive.read("model.json"))["scale"]
        sums = [each.CRC for each in archive.infolist() if each.filename.startswith("scorer/")]
    return f"{zlib.crc32(repr((scale, sums)).encode()):08x}"


def load_calibration(model_file: Path | None = None) -> Calibration:
    """The calibration of a model that has been loaded, or else the default."""
    stored = _read(DEFAULT_FILE)
    if model_file and (path := calibration_file(model_file)).is_file():
        own = _read(path)
        if own.get("model") == fingerprint(model_file):
            stored |= own
        else:
            logging.getLogger("hybrid").warning(
                "%s is for another model than %s, and is not used", path, model_file.name
            )
    return Calibration(*(stored[part] for part in Calibration._fields))


def _read(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(read_text(path))
        if stored["version"] > VERSION:
            raise InputError("the calibration is from a newer hybrid: upgrade hybrid", path)
        for part in stored.keys() & Calibration._fields:
            if not all(map(math.isfinite, [stored[part]["bias"], *stored[part].values()])):
                raise ValueError("not finite")
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError("the calibration is damaged: delete it, or fit it again", path) from error
    return stored

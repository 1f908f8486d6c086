"""Fitting the weights of a calibration, and judging each trial by weights fitted without it."""

import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

FOLDS = 4
# A higher value of these measures may only raise a confidence, and of any other only lower it.
RAISING = {
    "rival_margin",
    "rival_misfit",
    "word_score",
    "length",
    "clarity",
    "accent",
    "garbage_margin",
}
_RIDGE = 0.5


class Example(NamedTuple):
    """Examples from one `recording` share a fold. With the `weight` 0 it is only tested on."""

    measures: Any
    right: bool
    weight: float
    recording: str


def predicted(weights: dict[str, float], examples: Sequence[Example]) -> np.ndarray:
    rows, ceilings = _table(examples)
    vector = [weights.get(name, 0.0) for name in examples[0].measures._fields]
    return ceilings * expit(weights["bias"] + rows @ vector)


def fitted(examples: Sequence[Example]) -> dict[str, float]:
    """Logistic regression, in which each measure can pull only in its own direction."""
    examples = [example for example in examples if example.weight]
    names, (rows, ceilings) = examples[0].measures._fields, _table(examples)
    right, weight = np.array([(example.right, example.weight) for example in examples]).T
    mean, spread = rows.mean(axis=0), rows.std(axis=0) + 1e-6
    rows = np.column_stack([np.ones(len(rows)), (rows - mean) / spread])

    def loss(vector: np.ndarray) -> tuple[float, np.ndarray]:
        fit = expit(rows @ vector)
        sure = np.clip(ceilings * fit, 1e-12, 1 - 1e-12)
        value = -weight @ np.log(np.where(right, sure, 1 - sure))
        slope = weight * (1 - fit) * np.where(right, -1, sure / (1 - sure))
        penalised = np.append(0, vector[1:])
        return value + _RIDGE * penalised @ penalised, slope @ rows + 2 * _RIDGE * penalised

    bounds = [(None, None), *((0, None) if name in RAISING else (None, 0) for name in names)]
    bias, *slopes = minimize(loss, np.zeros(rows.shape[1]), jac=True, bounds=bounds).x
    slopes = slopes / spread
    values = zip(("bias", *names), (bias - slopes @ mean, *slopes), strict=True)
    return {name: round(float(value), 3) + 0.0 for name, value in values}


def cross_validated(examples: Sequence[Example]) -> np.ndarray:
    folds = np.array([zlib.crc32(example.recording.encode()) % FOLDS for example in examples])
    confidences = np.zeros(len(examples))
    for fold in np.unique(folds):
        others = [example for example, own in zip(examples, folds, strict=True) if own != fold]
        aside = [example for example, own in zip(examples, folds, strict=True) if own == fold]
        confidences[folds == fold] = predicted(fitted(others), aside)
    return confidences


def _table(examples: Sequence[Example]) -> tuple[np.ndarray, np.ndarray]:
    """The measures as rows, and the share of each confidence that a close runner-up leaves."""
    margins = [getattr(example.measures, "rival_margin", np.inf) for example in examples]
    return np.array([example.measures for example in examples]), expit(margins)

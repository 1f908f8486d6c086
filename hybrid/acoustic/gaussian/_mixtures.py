"""Mixtures of diagonal Gaussians, whose codebooks states may share (Lee, section 4.3.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hybrid.audio._features import Features

Matrix = NDArray[np.float32]

# What is this far below a codebook's best Gaussian counts as this far. Denormal numbers are slow.
LOWEST_LOG_RATIO = -60.0
ABSENT = -1e30

_CELLS_IN_CACHE = 1 << 17
_FRAMES_AT_ONCE = 512


@dataclass(frozen=True, eq=False)
class Mixtures:
    """State s has the density Σ_m `weights[s, m]` · N(`means[c, m]`, `variances[c, m]`).

    Its codebook is c = `codebooks[s]`. A Gaussian to which no state gives weight only pads its
    codebook to the common size.
    """

    means: Matrix
    variances: Matrix
    codebooks: NDArray[np.int32]
    weights: Matrix

    def __post_init__(self) -> None:
        books, size, _ = self.means.shape
        if not (
            self.variances.shape == self.means.shape
            and self.weights.shape == (*self.codebooks.shape, size)
            and self.means.dtype == self.variances.dtype == self.weights.dtype == np.float32
            and self.codebooks.dtype == np.int32
            and np.array_equal(np.unique(self.codebooks), np.arange(books))
            and self.variances.min() > 0
            and self.weights.min() >= 0
            and self.weights.sum(axis=1).min() > 0
        ):
            raise ValueError("inconsistent mixtures")

    @property
    def tied(self) -> bool:
        return len(self.codebooks) > len(self.means)

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        """Shape (codebooks, size): the Gaussians that are not padding."""
        used = np.zeros(self.means.shape[:2], bool)
        np.logical_or.at(used, self.codebooks, self.weights > 0)
        return used

    @cached_property
    def peaks(self) -> Matrix:
        """Shape (codebooks, size): each Gaussian's log density at its mean."""
        return np.where(self.present, log_peaks(self.variances), np.float32(ABSENT))

    def log_densities(
        self, features: Features, states: NDArray[np.integer] | None = None
    ) -> Matrix:
        """Shape (frames, states), for all states or the given ones, by matrix products."""
        states = np.arange(len(self.codebooks)) if states is None else states
        order = np.argsort(self.codebooks[states], kind="stable")
        result = np.empty((len(features), len(states)), np.float32)
        for start in range(0, len(features), _FRAMES_AT_ONCE):
            columns = with_squares(features[start : start + _FRAMES_AT_ONCE]).T.copy()
            rows = np.empty((len(states), columns.shape[1]), np.float32)
            self._score(columns, states, order, rows)
            result[start : start + _FRAMES_AT_ONCE] = rows.T
        return result

    def _score(
        self, columns: Matrix, states: NDArray[np.integer], order: NDArray[np.intp], out: Matrix
    ) -> None:
        """A few codebooks at a time, so that their densities stay in the processor's cache."""
        books, firsts = np.unique(self.codebooks[states[order]], return_index=True)
        bounds = [*firsts.tolist(), len(order)]
        size, frames = self.means.shape[1], columns.shape[1]
        step = 1 if self.tied else max(1, _CELLS_IN_CACHE // (size * frames))
        for first in range(0, len(books), step):
            forms = self._forms[books[first : first + step]]
            densities = (forms.reshape(-1, len(columns)) @ columns).reshape(-1, size, frames)
            best = densities.max(axis=1)
            densities -= best[:, None]
            np.exp(np.maximum(densities, LOWEST_LOG_RATIO, out=densities), out=densities)
            places = order[bounds[first] : bounds[first + len(forms)]]
            weights = self.weights[states[places]].reshape(len(forms), -1, size)
            out[places] = np.log(weights @ densities).reshape(-1, frames) + best

    @cached_property
    def _forms(self) -> Matrix:
        forms = linear_forms(self.means, self.variances)
        forms[~self.present, -1] = ABSENT
        return forms


def with_squares(features: Features) -> Features:
    """Each row x as (x, x², 1), in which the log density of a diagonal Gaussian is linear."""
    return np.hstack([features, np.square(features), np.ones((len(features), 1), np.float32)])


def linear_forms(means: NDArray[np.floating], variances: NDArray[np.floating]) -> Matrix:
    """The coefficients that turn `with_squares` into log densities."""
    constants = log_peaks(variances) - 0.5 * (np.square(means) / variances).sum(axis=-1)
    parts = [means / variances, -0.5 / variances, constants[..., None]]
    return np.concatenate(parts, axis=-1, dtype=np.float32)


def log_peaks(variances: NDArray[np.floating]) -> NDArray:
    return -0.5 * np.log(2 * np.pi * variances).sum(axis=-1)

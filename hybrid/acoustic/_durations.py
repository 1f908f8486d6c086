"""Gamma state durations as transition scores (Beutler and Pfister, section 3.3)."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

DurationForm = Literal["none", "paper", "hazard"]

_LONGEST_MODELLED = 12
_STEPS_PER_FRAME = 32
# No duration is impossible: a speaker may drawl.
_LEAST_PROBABILITY = 0.02


class Transitions(NamedTuple):
    """Log scores, shape (states, D), of staying in or leaving a state after d + 1 frames in it.

    The last column holds for all longer stays, so D = 1 is a plain HMM.
    """

    stay: NDArray[np.float32]
    leave: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Durations:
    """Mean and variance of each state's duration in frames, and the weight of their scores."""

    mean: NDArray[np.float32]
    variance: NDArray[np.float32]
    weight: float = 1.0

    @classmethod
    def flat(cls, states: int) -> "Durations":
        """For states whose durations are yet to be estimated."""
        return cls(*np.full((2, states), 2, np.float32))

    def transitions(self, form: DurationForm, *, memoryless: NDArray[np.bool_]) -> Transitions:
        """Scores in the given form; `memoryless` states (silence) stay geometric in all."""
        geometric = (1 / self.mean.astype(np.float64))[:, None]
        if form == "none":
            leave = geometric
        else:
            survival = self._survival()
            # The hazard yields Gamma durations; the paper's equation 1 leaves far too early.
            hazard = 1 - survival[:, 1:] / survival[:, :-1]
            gamma = hazard if form == "hazard" else 1 - survival[:, 1:]
            leave = np.where(memoryless[:, None], geometric, gamma)
        leave = np.clip(leave, _LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)
        return Transitions(
            stay=(self.weight * np.log1p(-leave)).astype(np.float32),
            leave=(self.weight * np.log(leave)).astype(np.float32),
        )

    def _survival(self) -> NDArray[np.float64]:
        """P(duration > d) for d = 0 … D, a duration being the Gamma variable rounded."""
        mean = self.mean.astype(np.float64)[:, None]
        rate = mean / np.maximum(self.variance[:, None], 0.05)
        shape = mean * rate
        horizon = max(4 * _LONGEST_MODELLED, math.ceil(min(8 * mean.max(), 400)))
        time = (np.arange(horizon * _STEPS_PER_FRAME) + 0.5) / _STEPS_PER_FRAME
        log_density = (shape - 1) * np.log(time) - rate * time
        density = np.exp(np.maximum(log_density - log_density.max(axis=1, keepdims=True), -600))
        tail = np.cumsum(density[:, ::-1], axis=1)[:, ::-1]
        edges = np.arange(_LONGEST_MODELLED + 1) * _STEPS_PER_FRAME + _STEPS_PER_FRAME // 2
        edges[0] = 0
        return tail[:, edges] / tail[:, :1]

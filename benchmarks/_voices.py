"""Tells low voices from high ones, for the sets that do not say who is speaking."""

from hybrid.audio._features import power_spectrum
from hybrid.training.network._voice import envelope_and_harmonics, median_pitch

VOICES = ("low voices", "high voices")

_BETWEEN_MEN_AND_WOMEN_HZ = 165


def voice(samples) -> str:
    power = power_spectrum(samples)
    return VOICES[median_pitch(envelope_and_harmonics(power)[1], power) > _BETWEEN_MEN_AND_WOMEN_HZ]

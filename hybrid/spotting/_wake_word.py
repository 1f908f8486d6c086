"""Finds the word or phrase by which a speaker calls the recogniser."""

import logging
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import HybridError
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import FrameScores, Seconds
from hybrid.spotting._garbage import by_phone
from hybrid.spotting._keywords import keyword_pronunciations
from hybrid.spotting._spotter import Keywords, Match, Spotter

DEFAULT_THRESHOLD = 0.15

_FEWEST_PHONES, _USUAL_PHONES, _MOST_PHONES_COUNTED = 7, 8, 12
# A call is drawled at most to this mean length of its phones.
_SLOWEST_PHONE: Seconds = 0.16
# Less than this is a breath, or what is left of a word's edge.
_LEAST_SPEECH: Seconds = 0.16
# A call mostly opens an utterance, while other speech has its chances all the way through.
_LATE_POWER = 1.5
# A phone that training hardly heard must not make a word wake at anything.
_MOST_RARITY = 1.2


class WakeWord:
    """`threshold` is the least `strength` at which the word counts as said."""

    def __init__(self, text: str, model: AcousticModel, threshold: float | None = None) -> None:
        self.text = text
        self.threshold = DEFAULT_THRESHOLD if threshold is None else threshold
        if not 0 <= self.threshold <= 1:
            raise HybridError(f"the wake word's threshold {threshold} is not between 0 and 1")
        variants = keyword_pronunciations(text, model.language)
        self._keyword = Keywords(model.topology, [variants])
        self._rarities = phone_rarities(model)
        if len(_sounds(variants[0])) < _FEWEST_PHONES:
            logging.getLogger("hybrid").warning(
                "the wake word %r is so short that other speech will often sound like it", text
            )

    def first_in(self, scores: FrameScores) -> Match | None:
        """A later one may belong to the command, as in "Computer, schalte den Computer aus"."""
        spotter = WakeSpotter(scores, self._rarities)
        matches = spotter.candidates(self._keyword)
        said = [match for match in matches if spotter.strength(match) >= self.threshold]
        if not said:
            return None
        first_end = min(match.end for match in said)
        # A window's edge may have cut the word short, so the best of its matches gives its end.
        best = max((m for m in said if m.start < first_end), key=lambda match: match.score)
        # It may have hidden an earlier one in its window.
        before = scores.part(slice(best.start))
        return (self.first_in(before) if has_speech(before) else None) or best


class WakeSpotter:
    """Places wake words in one utterance, and says how clearly they were said."""

    def __init__(self, scores: FrameScores, rarities: Mapping[str, float]) -> None:
        self._rarities = rarities
        # In noise all posteriors are low, but the right phone still is among the best. So half of
        # the best phone's doubt is forgiven. With all of it, mumbling would fit any word.
        best = by_phone(np.exp(scores.posteriors), scores.topology, np.add).max(axis=1)
        posteriors = scores.posteriors - 0.5 * np.log(best)[:, None]
        self._spotter = Spotter(replace(scores, posteriors=posteriors))
        self._speech_begun = np.cumsum(_spoken(scores)).searchsorted(scores.frames(_LEAST_SPEECH))

    def candidates(self, keyword: Keywords) -> Iterator[Match]:
        """The best match in each of some overlapping windows.

        Unlike `Spotter.occurrences`, they need not beat the garbage model, which noise favours.
        """
        scores = self._spotter.scores
        longest = scores.frames(_SLOWEST_PHONE * max(map(len, keyword.pronunciations)))
        for start in range(0, max(1, len(scores) - longest), longest):
            yield from self._spotter.spot(keyword, start, start + 2 * longest)

    def strength(self, match: Match) -> float:
        """From 0 to 1, which means that the model was sure of each phone in all its frames.

        Other speech seldom comes close to a long word, or to one of rare phones, so those gain.
        """
        phones = _sounds(match.pronunciation)
        rarity = min(sum(self._rarities[phone] for phone in phones) / len(phones), _MOST_RARITY)
        power = math.sqrt(_USUAL_PHONES / min(len(phones), _MOST_PHONES_COUNTED)) / rarity**2
        if match.start > self._speech_begun:
            power *= _LATE_POWER
        return math.exp(match.confidence * power)


def phone_rarities(model: AcousticModel) -> dict[str, float]:
    """Each phone's negative log prior, over the mean of that in the model's training speech."""
    topology = model.topology
    priors = np.bincount(topology.state_phones, np.exp(model.scorer.arrays()["log_priors"]))
    phones = _sounds(topology.phones)
    shares = priors[[topology.phone_index[phone] for phone in phones]]
    shares = shares / shares.sum()
    return dict(zip(phones, np.log(shares) / (shares @ np.log(shares)), strict=True))


def _sounds(phones: Pronunciation) -> list[str]:
    return [phone for phone in phones if phone != SILENCE]


def has_speech(scores: FrameScores) -> bool:
    return bool(_spoken(scores).sum() >= scores.frames(_LEAST_SPEECH))


def _spoken(scores: FrameScores) -> NDArray[np.bool_]:
    """Shape (frames,): where silence is less likely than not."""
    silent = scores.topology.state_phones == scores.topology.phone_index[SILENCE]
    return np.exp(scores.posteriors[:, silent]).sum(axis=1) < 0.5

"""The measures from which confidences are worked out, for a sentence and for each of its words."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybrid.confidence._acoustic_fit import Fit, FitMeter
from hybrid.confidence._rival_priors import Rival
from hybrid.confidence._rivals import Hearing
from hybrid.search._decoding import Hypothesis, Stretch

# Beyond these log odds, a rival says no more about the hypothesis.
_ODDS = (-8.0, 25.0)
_ADDED_ODDS = (-4.0, 15.0)
_MISFIT = (-10.0, 15.0)
_LEAST_CLARITY = -0.5
# The mean loss of a phone in usual speech, which stands in for so many phones of a short command.
_USUAL_LOSS, _USUAL_PHONES, _MOST_LOSS = 0.3, 5, 0.8


class Measures(NamedTuple):
    """Square roots keep one extreme value from outweighing all the others."""

    # The log odds of the best other words that change the meaning.
    word_rival: float
    # The same for words that are added, or stand in place of optional ones.
    added_rival: float
    # What a free loop of phones gains over the best rival. If that fits badly too, it is an accent.
    rival_misfit: float
    # The lead over the grammar's best sentence with another meaning, or over a rival's veto.
    rival_margin: float
    # The double-normalised log posterior, by √ of the number of phones: few must fit the better.
    word_score: float
    # The log of the number of phones outside wildcards. Few phones fit by chance.
    length: float
    # The mean log posterior of the best phone, whichever it is: low in noise.
    clarity: float
    # How far that lies below what clear speech has, as with tones, in which no rival stands out.
    murk: float
    # √ of the mean log posterior that each frame's best state gains over the aligned one.
    state_margin: float
    # √ of what the free phone loop gains in the worst stretch. One wrong word hides in any mean.
    worst_stretch: float
    # The most that the best phones gain over those of one word.
    worst_word: float
    # √ of the share of all speech that is skipped and not known to be harmless.
    skipped_share: float
    # What the phones of all but the worst word lose. Where all fit badly, one that does says less.
    accent: float


class WordMeasures(NamedTuple):
    # The log odds of the best rival that lacks the word.
    word_rival: float
    # Its double-normalised log posterior, and that of the best phones in its frames.
    word_score: float
    clarity: float
    # The log of its number of phones.
    length: float
    # As for the sentence.
    state_margin: float


@dataclass(frozen=True)
class Evidence:
    """`skipped` names the speech that is known to be harmless. `worst` fits least."""

    measures: Measures
    words: tuple[WordMeasures, ...]
    rivals: Sequence[Rival]
    skipped: tuple[Stretch, ...]
    worst: Stretch


def evidence_of(
    meter: FitMeter, hypothesis: Hypothesis, fit: Fit, hearing: Hearing, rival_margin: float
) -> Evidence:
    skipped = tuple(_named(hypothesis.skipped, hearing.fillers))
    unknown = sum(int(meter.is_speech[s.start : s.end].sum()) for s in skipped if not s.heard)
    named = max(int(fit.phones[[not word.wildcard for word in hypothesis.words]].sum()), 1)
    rivals, clarity = hearing.rivals, float(np.average(fit.best_scores, weights=fit.phones))
    measures = Measures(
        word_rival=_best((rival.odds for rival in rivals), _ODDS),
        added_rival=_best((rival.added for rival in rivals), _ADDED_ODDS),
        rival_misfit=_best([r.misfit for r in rivals[:1] if r.odds > 0] or [0.0], _MISFIT),
        rival_margin=min([rival_margin, *(-rival.veto for rival in rivals)]),
        word_score=float(np.average(fit.own_scores, weights=fit.phones)) / math.sqrt(named),
        length=math.log(named),
        clarity=clarity,
        murk=max(_LEAST_CLARITY - clarity, 0.0),
        state_margin=math.sqrt(fit.state_margin),
        worst_stretch=math.sqrt(fit.worst_gain),
        worst_word=float(fit.losses.max()),
        skipped_share=math.sqrt(unknown / meter.speech_frames),
        accent=_accent(fit),
    )
    words = tuple(
        WordMeasures(
            word_rival=_best(_odds_against(place, rivals), _ODDS),
            word_score=fit.own_scores.item(place),
            clarity=fit.best_scores.item(place),
            length=math.log(fit.phones.item(place)),
            state_margin=measures.state_margin,
        )
        for place in range(len(hypothesis.words))
    )
    return Evidence(measures, words, hearing.rivals, skipped, fit.worst)


def _best(odds: Iterable[float], limits: tuple[float, float]) -> float:
    return min(max([limits[0], *odds]), limits[1])


def _accent(fit: Fit) -> float:
    others = np.arange(len(fit.phones)) != fit.losses.argmax()
    loss = ((fit.best_scores - fit.own_scores) * fit.phones)[others].sum()
    mean = (loss + _USUAL_LOSS * _USUAL_PHONES) / (fit.phones[others].sum() + _USUAL_PHONES)
    return min(float(mean), _MOST_LOSS)


def _odds_against(place: int, rivals: Sequence[Rival]) -> Iterator[float]:
    """The odds of the rivals that lack a word, less what their other edits gain without that."""
    for rival in rivals:
        if rival.first <= place < rival.stop and _lacks(rival, place):
            keeping = (r for r in rivals if r.odds > 0 and not _lacks(r, place))
            inside = (r for r in keeping if rival.first <= r.first and r.stop <= rival.stop)
            yield rival.odds - next((r.odds for r in inside), 0.0)


def _lacks(rival: Rival, place: int) -> bool:
    return any(edit.first <= place < edit.stop for edit in rival.edits)


def _named(skipped: Sequence[Stretch], fillers: Sequence[Stretch]) -> Iterator[Stretch]:
    """Each skipped stretch with the fillers in it.

    Of words that were said twice, the search may have skipped the second and the judge the first.
    """
    for stretch in skipped:
        inside = [f for f in fillers if f.start < stretch.end and f.end > stretch.start]
        before = [f for f in fillers[:1] if stretch is skipped[0] and f.end <= stretch.start]
        heard = dict.fromkeys(filler.heard for filler in inside or before)
        yield Stretch(stretch.start, stretch.end, " ".join(heard))

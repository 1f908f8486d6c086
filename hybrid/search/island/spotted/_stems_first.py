"""The first hypotheses of the strategy `spotting`: stems, then the forms of the best of them.

A word ranks by what it gains over a free loop of phones in its frames, plus its unigram score.
Unlike a mean confidence, that adds up along a sentence and does not favour short words.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from hybrid.acoustic._scores import Frame
from hybrid.search._tuning import SpottingBeam
from hybrid.search._vocabulary import Vocabulary
from hybrid.spotting._filler import loop_scores
from hybrid.spotting._garbage import running_sums
from hybrid.spotting._spotter import KeywordPlace, Spotter

_ENDING_SECONDS = 0.4


class StemsFirst:
    """Finds the likely words of one utterance. The keyword of each place is a word's number."""

    def __init__(self, spotter: Spotter, vocabulary: Vocabulary, settings: SpottingBeam) -> None:
        self._spotter, self._vocabulary, self._settings = spotter, vocabulary, settings
        self._filler = running_sums(loop_scores(spotter.scores))
        self._unigrams: list[float] = vocabulary.language.unigrams.tolist()
        self._slack = max(spotter.scores.frames(settings.slack), 1)
        self._cell = max(spotter.scores.frames(settings.cell), 1)

    def words(self) -> list[KeywordPlace]:
        return self._best(form for stem in self._best(self._stems()) for form in self._forms(stem))

    def _stems(self) -> Iterator[KeywordPlace]:
        """Every place of every stem and full form. A stem is as likely as its likeliest form."""
        stems = self._vocabulary.stems
        priors = [max(self._unigrams[word] for word in words) for words in stems.words]
        floors = -self._settings.depth - np.array(priors)
        for stem, start, end, gain in self._spotter.places(
            stems.keywords, self._filler, floors, self._slack
        ):
            yield KeywordPlace(stem, start, end, gain + priors[stem])

    def _forms(self, stem: KeywordPlace) -> Iterator[KeywordPlace]:
        stems = self._vocabulary.stems
        words = tuple(stems.words[stem.keyword])
        if stems.is_full_form[stem.keyword]:
            yield stem._replace(keyword=words[0])
            return
        first = max(stem.start - self._slack, 0)
        filler = self._filler[first : stem.end + self._spotter.scores.frames(_ENDING_SECONDS) + 1]
        keywords = self._vocabulary.keywords(words)
        for match in self._spotter.spot_between(keywords, first, filler, -filler):
            word = words[match.keyword]
            yield KeywordPlace(word, match.start, match.end, match.score + self._unigrams[word])

    def _best(self, places: Iterable[KeywordPlace]) -> list[KeywordPlace]:
        """The best places of each cell of time, and of those that nearly coincide only one."""
        kept, crowds = [], Counter[int]()
        starts: dict[int, list[Frame]] = defaultdict(list)
        for place in sorted(places, key=lambda place: -place.score):
            cell, known = (place.start + place.end) // (2 * self._cell), starts[place.keyword]
            if crowds[cell] < self._settings.words and all(
                abs(place.start - start) > self._slack for start in known
            ):
                crowds[cell] += 1
                known.append(place.start)
                kept.append(place)
        return kept

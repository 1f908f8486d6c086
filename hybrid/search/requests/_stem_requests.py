"""Asks the spotter for stems where a first pass fits badly, and searches again with their forms."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hybrid.acoustic._scores import Frame, FrameScores, Seconds
from hybrid.search.beam._first_pass import Trellis, first_pass
from hybrid.search.requests._doubts import doubtful_stretches, widened
from hybrid.search.requests._open_vocabulary import OpenVocabulary
from hybrid.search.requests._stem_spotter import SpottedForm, StemSpotter
from hybrid.spotting._garbage import running_sums
from hybrid.spotting._spotter_kernels import FrameProfile

# What it costs to move the start of a word in the trellis by a frame, beside that frame's score.
_SHIFT_COST = 3.0
# Beside an edge, a word is looked for this far away, and it may overlap the edge a little.
_LONGEST_WORD_SECONDS = 1.4
_NEAR_SECONDS = 0.2


class StemAnswer(NamedTuple):
    """The words heard in a stretch so far, the stems that fit it best, and their new forms."""

    start: Frame
    end: Frame
    doubted: tuple[str, ...]
    stems: tuple[str, ...]
    words: tuple[str, ...]


class StemRequests:
    """The requests for stems in one utterance, whose first pass left `trellis`."""

    def __init__(self, vocabulary: OpenVocabulary, trellis: Trellis, scores: FrameScores) -> None:
        self.vocabulary = vocabulary
        self._scores, self._settings = scores, vocabulary.tuning.stems
        self._answers: list[StemAnswer] = []
        self._searched = np.zeros(len(scores), bool)
        self._first = self._latest = trellis

    @property
    def calls(self) -> int:
        """How many stems and forms the spotter has ranked."""
        return self._spotter.calls if self._answers else 0

    @property
    def found(self) -> list[str]:
        return [word for answer in self._answers for word in answer.words]

    def ask_where_doubtful(self) -> int:
        """Search each stretch that the first pass fits badly, and count the requests.

        An unknown word spoils its neighbours too, so these are searched again once it is found.
        """
        for stretch in doubtful_stretches(self._first, self._scores, self._settings.doubt):
            self._ask(*stretch)
        if self.found and (again := self.search_again()).score > -np.inf:
            self._latest, known = again, self.vocabulary.language.index
            self.__dict__.pop("_around")
            new = [(start, end) for word, start, end in _best_words(again) if word not in known]
            for stretch in widened(new, self._scores, _LONGEST_WORD_SECONDS):
                self._ask(*stretch)
        return len(self._answers)

    def ask_beside(self, time: Seconds, *, leftwards: bool) -> StemAnswer | None:
        """Search the speech on one side of a time, unless that has been done."""
        scores = self._scores
        at, near, far = map(scores.frames, (time, _NEAR_SECONDS, _LONGEST_WORD_SECONDS))
        if (
            self._searched[max(at - near, 0) : at].all()
            if leftwards
            else self._searched[at : at + near].all()
        ):
            return None
        start, end = (at - far, at + near) if leftwards else (at - near, at + far)
        return self._ask(max(start, 0), min(end, len(scores)))

    def search_again(self) -> Trellis:
        """A beam pass over the words that the first pass heard and those that were found."""
        first, latest, vocabulary = self._first, self._latest, self.vocabulary
        if latest is not first and latest.network.language.index.keys() >= set(self.found):
            return latest
        if first.score > -np.inf:
            entries = np.unique(first.word_spans(self._settings.heard).entry)
        else:
            entries = np.setdiff1d(first.items["entry"], first.network.boundary_entry)
        heard = [first.network.language.words[word] for word in first.network.entry_words[entries]]
        network = vocabulary.network_of((*heard, *self.found))
        return first_pass(network, self._scores, vocabulary.tuning.beam)

    def events(self, again: Trellis) -> Iterator[dict[str, Any]]:
        """The requests so far for a trace. A form is `found` if it lies on a good path `again`."""
        seconds = self._scores.seconds
        spans = again.word_spans(self._settings.depth)
        kept = {
            again.network.language.words[word] for word in again.network.entry_words[spans.entry]
        }
        for start, end, doubted, stems, forms in self._answers:
            place = {
                "start": seconds(start),
                "end": seconds(end),
                "side": "instead",
                "time": seconds(start),
            }
            wanted = {"kind": "stems", "stems": [*stems], "wanted": [*forms]}
            found = [word for word in forms if word in kept]
            yield {"event": "request", "words": [*doubted], **place, **wanted, "found": found}

    @cached_property
    def _spotter(self) -> StemSpotter:
        return self.vocabulary.spotter(self._scores)

    @cached_property
    def _around(self) -> tuple[FrameProfile, FrameProfile]:
        """α and β: the latest pass's best scores before and after each boundary."""
        after = _shifted(self._latest.scores_after(self._settings.heard), self._scores)
        before = self._latest.boundary_scores()[:, 0]
        # No path of that pass's words beats its best, whatever the shifts suggest.
        return before, np.minimum(after, self._latest.score - before)

    def _ask(self, start: Frame, end: Frame) -> StemAnswer:
        before, after = (profile[start : end + 1] for profile in self._around)
        floor = self._latest.score - self._settings.depth
        lists = self._spotter.spot(start, before, after, floor)
        forms = sorted((form for rivals in lists for form in self._new_words(rivals)), reverse=True)
        words = dict.fromkeys(form.word for form in forms)
        stems = dict.fromkeys("+".join(form.parts) for form in forms)
        self._searched[start:end] = True
        doubted = tuple(w for w, s, e in _best_words(self._latest) if start <= s and e <= end)
        self._answers.append(StemAnswer(start, end, doubted, tuple(stems), tuple(words)))
        return self._answers[-1]

    def _new_words(self, rivals: list[SpottedForm]) -> list[SpottedForm]:
        """The best forms that the latest pass lacks and that the lexicon accepts, each once."""
        forms: dict[str, SpottedForm] = {}
        searched = self._latest.network.language.index
        for form in rivals:
            if len(forms) < self._settings.forms and form.word not in searched:
                forms.setdefault(form.word, form)
        return [form for word, form in forms.items() if word in self.vocabulary]


def _best_words(trellis: Trellis) -> list[tuple[str, Frame, Frame]]:
    words = trellis.network.language.words
    return [(words[word], start, end) for word, start, end in trellis.best_path()]


def _shifted(after: FrameProfile, scores: FrameScores) -> FrameProfile:
    """β for every boundary, where the trellis knows only the one best start of each word.

    A word that starts earlier or later gains or loses the best scores of the frames between.
    """
    sums = running_sums(scores.likelihoods.max(axis=1))
    costs = _SHIFT_COST * np.arange(len(after))
    from_earlier = np.maximum.accumulate(after + sums + costs) - costs
    from_later = np.maximum.accumulate((after + sums - costs)[::-1])[::-1] + costs
    return np.maximum(from_earlier, from_later) - sums

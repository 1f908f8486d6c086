"""The words so far, for a speaker to watch: the first pass alone, with no parse and no judge."""

from hybrid._result import Result, Word
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._scores import FrameScores, Seconds
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import WILDCARD
from hybrid.search._tuning import tuning_for
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.beam._first_pass import first_pass


class Sketcher:
    def __init__(self, grammar: Grammar, model: AcousticModel) -> None:
        self.grammar = grammar
        self._tuning = tuning_for(grammar)
        self._vocabulary = Vocabulary(grammar, model.topology, self._tuning)

    def sketch(self, scores: FrameScores, offset: Seconds) -> Result:
        """An interim result for the beginning of an utterance, which starts at `offset`."""
        vocabulary = self._vocabulary
        network = vocabulary.pairs if self._tuning.pairs else vocabulary.loop
        trellis = first_pass(network, vocabulary.filled(scores), self._tuning.beam)
        words = []
        for number, start, end in trellis.best_path(is_finished=False):
            # A word that reaches to the last frame is most often the first half of another.
            if end < len(scores):
                word = vocabulary.language.words[number]
                times = (round(offset + scores.seconds(frame), 3) for frame in (start, end))
                words.append(Word("…" if word == WILDCARD else word, *times))
        return Result(
            status="interim",
            text=" ".join(word.word for word in words),
            start=round(offset, 3),
            end=round(offset + scores.seconds(len(scores)), 3),
            words=tuple(words),
        )

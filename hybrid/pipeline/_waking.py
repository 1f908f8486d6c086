"""Tells the speech that is meant for us from the rest, by a wake word."""

from typing import NamedTuple

from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._endpointing import Segment, is_steady
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.spotting._wake_word import WakeWord, has_speech

# A command must begin within so many seconds of a wake word that was said alone.
_AWAKE_SECONDS = 5


class AddressedSpeech(NamedTuple):
    """The scores are cut from the whole utterance's: scored alone, an abrupt start is misheard."""

    segment: Segment
    scores: FrameScores


class _Heard(NamedTuple):
    """What an utterance holds for us: a command, or the wake word and no more, or neither."""

    command: AddressedSpeech | None = None
    is_call: bool = False


class Attention:
    """Follows one stream. A wake word is good for one command."""

    def __init__(self, word: str, model: AcousticModel, threshold: float | None = None) -> None:
        self._word, self._model = WakeWord(word, model, threshold), model
        self._awake_until = -1
        self._latest: dict[tuple[int, int], _Heard] = {}

    def warm_up(self, segment: Segment) -> None:
        self._word.first_in(self._model.score(segment.samples))

    def command_in(self, segment: Segment) -> AddressedSpeech | None:
        """The part of an utterance that is meant for us. The utterance need not have ended."""
        return self._heard(segment).command

    def take(self, segment: Segment) -> bool:
        """Notes that an utterance has ended, and says whether it was the wake word alone."""
        command, is_call = self._heard(segment)
        if is_call:
            self._awake_until = segment.span[1] + _AWAKE_SECONDS * SAMPLE_RATE
        elif command:
            self._awake_until = -1
        return is_call

    def _heard(self, segment: Segment) -> _Heard:
        if segment.span not in self._latest:
            self._latest = {segment.span: self._hear(segment)}
        return self._latest[segment.span]

    def _hear(self, segment: Segment) -> _Heard:
        if is_steady(segment.samples):
            return _Heard()
        scores = self._model.score(segment.samples)
        match = self._word.first_in(scores)
        is_awake = segment.start <= self._awake_until
        # Once awake, only a wake word at the very start is one. Later on it is part of the command.
        if is_awake and (match is None or has_speech(scores.part(slice(match.start)))):
            return _Heard(AddressedSpeech(segment, scores) if has_speech(scores) else None)
        if match is None:
            return _Heard()
        rest = scores.part(slice(match.end, None))
        if not has_speech(rest):
            return _Heard(is_call=True)
        cut = round(scores.seconds(match.end) * SAMPLE_RATE)
        return _Heard(AddressedSpeech(Segment(segment.start + cut, segment.samples[cut:]), rest))

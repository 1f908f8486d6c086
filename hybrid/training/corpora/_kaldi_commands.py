"""What a command in Kaldi's `wav.scp` would do to the times of its recording. None is ever run."""

import math
from pathlib import PurePath

# Programs that only decode, resample or add noise, unless an option below says otherwise.
_CONVERTERS = frozenset(
    "cat faad ffmpeg flac lame mpg123 oggdec opusdec sox sph2pipe wav-copy wav-reverberate".split()
)
_CUTTING = {
    "sox": "bend delay pad repeat reverse silence splice stretch trim vad",
    "ffmpeg": "-ss -sseof -t -to -itsoffset -af -filter -filter:a -filter_complex -lavfi",
    "flac": "--skip --until",
    "sph2pipe": "-t -s",
    "mpg123": "-k -n -d -h",
    "wav-reverberate": "--duration",
}


class UnknownTimes(Exception):
    """The command's output may not have the times of its input. The text says why."""


def speed_of(command: str, *, has_segments: bool) -> float:
    """How many seconds of the file make one second of the command's output."""
    speed = 1.0
    for stage in command.split("|"):
        if not (words := stage.split()):
            continue
        program = PurePath(words[0]).name
        if has_segments and program not in _CONVERTERS:
            raise UnknownTimes(f"it is not known what {program!r} does to the times")
        options = [word.partition("=")[0] for word in words[1:]]
        if cutting := [word for word in options if word in _CUTTING.get(program, "").split()]:
            raise UnknownTimes(f"{cutting[0]!r} may cut the audio or change its times")
        if program == "sox":
            speed *= _sox_speed(words)
    return speed


def _sox_speed(words: list[str]) -> float:
    speed = 1.0
    for place, effect in enumerate(words):
        if effect in ("speed", "tempo"):
            factor = next((word for word in words[place + 1 :] if not word.startswith("-")), "")
            try:
                speed *= float(factor)
            except ValueError:
                speed = math.nan
            if not 0.01 < speed < 100:
                raise UnknownTimes(f"{effect!r} has no plain factor")
    return speed

"""`hybrid listen`."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, report_error, terminal

if TYPE_CHECKING:
    from hybrid.audio._reading import Samples
    from hybrid.pipeline._pipeline import Settings


@click.command("listen")
@click.argument("audio", required=False)
@options.settings
@click.option(
    "--rate", type=int, default=16000, show_default=True, metavar="HZ", help="The rate of raw PCM."
)
@options.as_json
def command(audio: str | None, settings: "Settings", rate: int, as_json: bool) -> None:
    """Find the utterances in a stream, and understand each as it ends.

    The stream is the recording AUDIO, of any length; or WAV or raw 16-bit mono PCM piped to
    stdin; or else the microphone.
    """
    from hybrid.batch._job import single_threaded
    from hybrid.cli.views._results_view import show_briefly

    live = audio is None and not _stdin_has_audio()
    with _source(audio, rate, live=live) as chunks:
        pipeline = settings.load()
        pipeline.warm_up()
        if live:
            report_error("listening; Ctrl-C ends")
        with single_threaded():
            for result in pipeline.listen(chunks):
                if as_json:
                    print_json(result.to_json())
                else:
                    span = f"{_clock(result.start or 0)}–{_clock(result.end or 0)}"
                    show_briefly(terminal(), span, result.to_json())


@contextmanager
def _source(audio: str | None, rate: int, *, live: bool) -> Iterator[Iterator["Samples"]]:
    from hybrid.audio._microphone import microphone
    from hybrid.audio._reading import audio_blocks
    from hybrid.audio._streams import piped_audio

    if live:
        with microphone() as chunks:
            yield chunks
    elif audio is None or audio == "-":
        pipe: Any = sys.stdin.buffer
        yield piped_audio(pipe, rate)
    else:
        yield audio_blocks(audio)


def _stdin_has_audio() -> bool:
    """A terminal has none, and neither has the null device that a service is started with."""
    try:
        return not stat.S_ISCHR(os.fstat(sys.stdin.fileno()).st_mode)
    except (OSError, AttributeError):
        return False


def _clock(seconds: float) -> str:
    minutes, tenths = divmod(round(seconds * 10), 600)
    return f"{minutes}:{tenths / 10:04.1f}"

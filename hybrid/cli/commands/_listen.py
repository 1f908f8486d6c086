"""`hybrid listen`."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable, report_error, terminal

if TYPE_CHECKING:
    from hybrid._result import Result
    from hybrid.audio._reading import Samples
    from hybrid.pipeline._pipeline import Settings


@click.command("listen")
@click.argument("audio", required=False)
@options.settings
@click.option(
    "--rate", type=int, default=16000, show_default=True, metavar="HZ", help="The rate of raw PCM."
)
@options.device
@click.option("--list-devices", is_flag=True, help="List the microphones, and end.")
@click.option(
    "--wake", type=options.TypedText(), metavar="WORD", help="Understand only what follows WORD."
)
@click.option(
    "--wake-threshold",
    type=options.NumberRange(0, 1),
    metavar="P",
    help="How clearly the wake word must be heard.  [default: 0.15]",
)
@options.interim
@options.as_json
def command(
    audio: str | None,
    settings: "Settings",
    rate: int,
    device: str | None,
    list_devices: bool,
    as_json: bool,
    **listening: Any,
) -> None:
    """Find the utterances in a stream, and understand each as it ends.

    The stream is the recording AUDIO, of any length; or a recording or raw 16-bit mono PCM piped
    to stdin; or else the microphone.
    """
    from hybrid.batch._job import single_threaded

    if list_devices:
        _list_devices(as_json=as_json)
        return
    if device is not None and audio is not None:
        raise click.UsageError("give AUDIO or --device, not both")
    if listening["wake"] is None and listening["wake_threshold"] is not None:
        raise click.UsageError("--wake-threshold needs --wake")
    live = audio is None and (device is not None or not _stdin_has_audio())
    with _source(audio, rate, device, live=live) as chunks:
        pipeline = settings.load()
        pipeline.warm_up()
        results = pipeline.listen(chunks, **listening)
        if live:
            report_error("listening; Ctrl-C ends")
        with single_threaded():
            if as_json:
                for result in results:
                    print_json(result.to_json())
            else:
                _show(results)


def _show(results: Iterator["Result"]) -> None:
    from hybrid.cli.views._interim_view import InterimLine
    from hybrid.cli.views._results_view import show_briefly

    console = terminal()
    with InterimLine(console) as line:
        for result in results:
            span = f"{_clock(result.start or 0)}–{_clock(result.end or 0)}"
            if result.status == "interim":
                line.show(result.text, span)
            else:
                line.clear()
                show_briefly(console, span, result.to_json())


def _list_devices(*, as_json: bool) -> None:
    from hybrid.audio._microphone import input_devices

    devices = input_devices()
    for each in devices:
        if as_json:
            print_json(each)
        else:
            details = f"{each['system']}, {each['rate']} Hz{', the default' * each['is_default']}"
            print(f"{each['number']:3}  {printable(each['name'])} ({details})")
    if not devices:
        report_error("there is no device that can record")


@contextmanager
def _source(
    audio: str | None, rate: int, device: str | None, *, live: bool
) -> Iterator[Iterator["Samples"]]:
    from hybrid.audio._microphone import microphone
    from hybrid.audio._reading import audio_blocks
    from hybrid.audio._streams import piped_audio

    if live:
        with microphone(device) as chunks:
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

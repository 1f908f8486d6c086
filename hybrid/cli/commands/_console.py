"""`hybrid console`."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from hybrid._files import decode_text
from hybrid.cli import _options as options
from hybrid.cli._output import terminal

if TYPE_CHECKING:
    from hybrid.pipeline._pipeline import Settings


@click.command("console")
@options.settings
@options.device
@options.interim
def command(settings: "Settings", device: str | None, interim: bool) -> None:
    """Type a sentence, name a recording or speak, and see what the grammar makes of it."""
    from hybrid.cli.console._session import Session

    ask: Callable[[str], str] = _next_line
    ask_in_steps = ask
    if sys.stdin.isatty() and sys.stdout.isatty():
        from hybrid.cli.console._prompt import prompts

        ask, ask_in_steps = prompts(lambda: session.words())
    session = Session(settings, terminal(), ask_in_steps, device=device, interim=interim)
    session.run(ask)


def _next_line(prompt: str) -> str:
    """Lines from a script or a pipe."""
    if not (line := sys.stdin.buffer.readline()):
        raise EOFError
    return decode_text(line, "stdin")

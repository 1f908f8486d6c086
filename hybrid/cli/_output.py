"""Writing results and errors so that users' text stays text."""

import json
import logging
import math
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: object) -> str:
    """The text with control characters written out, so that it cannot steer a terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", str(text))


def print_json(value: Any) -> None:
    """One line of strict JSON, at once. Infinities and NaN become null."""
    print(json.dumps(_finite(value), ensure_ascii=False), flush=True)


def report_error(error: object) -> None:
    print(f"hybrid: {printable(error)}", file=sys.stderr, flush=True)


class NoticeHandler(logging.Handler):
    """Prints on whatever stderr is at the moment, which a progress bar may have taken over."""

    def emit(self, record: logging.LogRecord) -> None:
        report_error(record.getMessage())


def terminal(*, stderr: bool = False) -> "Console":
    """A rich console that reads no markup in strings: style with `rich.text.Text`."""
    from rich.console import Console

    class QuietConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError

    return QuietConsole(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """A bar while stderr is a terminal, and the function that tells it the share that is done."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.progress import Progress

    with Progress(console=terminal(stderr=True), transient=True, redirect_stdout=False) as bars:
        task = bars.add_task(description, total=1)
        yield lambda share: bars.update(task, completed=share)


def print_trimmed(console: "Console", renderable: "RenderableType") -> None:
    """Print without the blanks that pad a table, which would wrap if the window shrank."""
    from rich.text import Text

    for segments in console.render_lines(renderable, pad=False):
        line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    if hasattr(value, "tolist"):
        return _finite(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value

"""`hybrid workbench`."""

import signal
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from hybrid._errors import missing_extra
from hybrid.cli import _options as options
from hybrid.cli._output import report_error

_DEFAULT_GRAMMAR = "de/basic"
# The page starts with the first strategy and compares it with the next, so both should be quick.
_FIRST_PAIR = ("guided", "left-to-right")


@click.command("workbench")
@click.option(
    "--grammar",
    "-g",
    default=_DEFAULT_GRAMMAR,
    show_default=True,
    metavar="G",
    help="The grammar to edit: a file, a folder, or a bundled one to copy.",
)
@options.language
@options.model
@click.option(
    "--strategy",
    "strategies",
    multiple=True,
    metavar="S",
    help="A strategy to start with, or FILE.py:Class to offer your own. May be repeated.",
)
@options.vocabulary
@options.lists
@options.threshold
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, help="The port.  [default: any free one]"
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def command(strategies: tuple[str, ...], port: int, no_browser: bool, **chosen: Any) -> None:
    """Open a local page on which to speak, watch the search, and edit a grammar."""
    from hybrid.pipeline._pipeline import Settings
    from hybrid.search.island._strategies import STRATEGIES, load_strategy

    try:
        from hybrid.services.workbench._app import Workbench
        from hybrid.services.workbench._server import PageServer, opened_in_browser
    except ModuleNotFoundError as error:
        raise missing_extra("Flask and waitress", "workbench", "hybrid workbench") from error
    offered = {name: load_strategy(name) for name in (*strategies, *_FIRST_PAIR, *STRATEGIES)}
    server = PageServer(Workbench(Settings(**chosen), offered, Path.cwd()), port)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with nullcontext() if no_browser else opened_in_browser(server.address):
        report_error("the workbench is at this address; Ctrl-C stops it")
        print(server.address, flush=True)
        server.run()

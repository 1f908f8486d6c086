"""`hybrid serve`."""

import os
import signal
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from hybrid._errors import HybridError, missing_extra
from hybrid.cli import _options as options
from hybrid.cli._output import report_error

if TYPE_CHECKING:
    from hybrid.pipeline._pipeline import Settings
    from hybrid.services._wyoming_server import Server


@click.command("serve")
@options.settings
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to bind to.")
@click.option("--port", type=click.IntRange(0, 65535), default=10300, show_default=True)
def command(settings: "Settings", host: str, port: int) -> None:
    """Serve speech-to-text and intents over the Wyoming protocol, as Home Assistant uses it."""
    import asyncio

    from hybrid.batch._job import single_threaded

    if not host.strip():
        # asyncio would take it for every interface, and an unset shell variable looks like this.
        raise click.UsageError("--host is empty")
    try:
        from hybrid.services._wyoming_server import Limits, Server
    except ImportError as error:
        raise missing_extra("wyoming", "serve", "hybrid serve") from error
    pipeline = settings.load()
    pipeline.warm_up()
    with single_threaded():
        asyncio.run(_serve_until_stopped(Server(pipeline, Limits()), host, port))


async def _serve_until_stopped(server: "Server", host: str, port: int) -> None:
    import asyncio

    try:
        listener = await server.start(host, port)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number).lower() if number > 0 else "no such address"
        raise HybridError(f"cannot listen on {host}:{port}: {cause}") from error
    stopped = asyncio.Event()
    with suppress(NotImplementedError):
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopped.set)
    report_error(f"serving on tcp://{host}:{listener.sockets[0].getsockname()[1]}")
    try:
        await stopped.wait()
    finally:
        listener.close()

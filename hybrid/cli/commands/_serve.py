"""`hybrid serve`."""

import os
import signal
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import click

from hybrid._errors import HybridError, missing_extra
from hybrid.cli import _options as options
from hybrid.cli._output import report_error

if TYPE_CHECKING:
    from hybrid.pipeline._pipeline import Settings
    from hybrid.services._wyoming_server import Server
    from hybrid.services.home_assistant._agent import Agent
    from hybrid.services.home_assistant._connection import Connection


@click.command("serve")
@options.settings
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to bind to.")
@click.option("--port", type=click.IntRange(0, 65535), default=10300, show_default=True)
@click.option(
    "--home-assistant",
    metavar="URL",
    help="Take names, rooms and states from this Home Assistant. HASS_TOKEN holds the token.",
)
@click.option("--token-file", metavar="FILE", help="Read the token from this file instead.")
@click.option("--area", metavar="NAME", help="The speaker's room, where it is not known.")
@click.option("--verbatim", is_flag=True, help="Do not reword transcripts for Home Assistant.")
def command(
    settings: "Settings",
    host: str,
    port: int,
    home_assistant: str | None,
    token_file: str | None,
    area: str | None,
    verbatim: bool,
) -> None:
    """Serve speech-to-text and intents over the Wyoming protocol, as Home Assistant uses it."""
    import asyncio

    from hybrid.batch._job import single_threaded

    if not host.strip():
        # asyncio would take it for every interface, and an unset shell variable looks like this.
        raise click.UsageError("--host is empty")
    if area is not None and not area.strip():
        raise click.UsageError("--area is empty")
    if token_file is not None and home_assistant is None:
        raise click.UsageError("--token-file needs --home-assistant")
    try:
        from hybrid.services._wyoming_server import Limits, Server
        from hybrid.services.home_assistant._agent import Agent

        connection = None if home_assistant is None else _connection(home_assistant, token_file)
    except ImportError as error:
        package = (error.name or "wyoming").partition(".")[0]
        raise missing_extra(package, "serve", "hybrid serve") from error
    pipeline = settings.load()
    pipeline.warm_up()
    agent = Agent(pipeline, connection, area=area, verbatim=verbatim)
    serving = partial(_serve_until_stopped, Server(pipeline, Limits(), agent), host, port)
    with single_threaded():
        asyncio.run(_while_connected(connection, agent, serving) if connection else serving())


def _connection(url: str, token_file: str | None) -> "Connection":
    from hybrid.services.home_assistant._connection import Connection, read_token

    return Connection(url, read_token(token_file))


async def _while_connected(
    connection: "Connection", agent: "Agent", serving: Callable[[], Awaitable[None]]
) -> None:
    try:
        await connection.start(agent.adopt)
        await serving()
    finally:
        await connection.close()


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

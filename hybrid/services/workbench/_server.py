"""Serves the workbench on the loopback address, and opens it in a browser."""

import logging
import os
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from waitress.server import create_server

from hybrid._errors import HybridError
from hybrid.services.workbench._app import Workbench, create_app
from hybrid.services.workbench._guards import LOOPBACK, MOST_UPLOAD_BYTES


class PageServer:
    """`address` holds the token after `#`, which a browser sends to no server."""

    def __init__(self, workbench: Workbench, port: int) -> None:
        try:
            listener = socket.create_server((LOOPBACK, port))
        except OSError as error:
            cause = os.strerror(error.errno or 0).lower()
            raise HybridError(f"cannot listen on {LOOPBACK}:{port}: {cause}") from error
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{LOOPBACK}:{port}/#{token}"
        # Requests take turns, so it is no news that some of them wait.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._server = create_server(
            create_app(workbench, port, token),
            sockets=[listener],
            max_request_body_size=MOST_UPLOAD_BYTES + 1,
        )

    def run(self) -> None:
        """Serve until Ctrl-C."""
        self._server.run()


@contextmanager
def opened_in_browser(address: str) -> Iterator[None]:
    """Other users can read a command line, so the browser gets a private file that leads on."""
    with tempfile.TemporaryDirectory(prefix="hybrid-") as folder:
        page = Path(folder, "workbench.html")
        page.write_text(
            f'<!doctype html><meta http-equiv="refresh" content="0; url={address}">'
            f'<a href="{address}">hybrid workbench</a>'
        )
        # A browser in the terminal would not return until it is closed.
        threading.Thread(target=webbrowser.open, args=(page.as_uri(),), daemon=True).start()
        yield

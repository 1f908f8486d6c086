"""Keeps other sites and other local users from driving the workbench."""

import hmac
from http import HTTPStatus

from flask import Flask, Response, abort, request

LOOPBACK = "127.0.0.1"
MOST_UPLOAD_BYTES = 32 << 20

_HEADERS = {
    # The page loads only its own files, and no string can become markup or script in it.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, port: int, token: str) -> None:
    """Only the page's own files, which hold nothing of the user's, come without the token.

    The token travels in a header: a cookie would also go to every other port of this machine.
    """
    # A site can point its own name at this address, but its requests then carry that name.
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}
    app.config["MAX_CONTENT_LENGTH"] = MOST_UPLOAD_BYTES

    @app.before_request
    def admit() -> None:
        host = request.headers.get("Host")
        if host not in hosts:
            abort(HTTPStatus.FORBIDDEN, f"the workbench answers only as {LOOPBACK}:{port}")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(HTTPStatus.FORBIDDEN, "the workbench answers only its own page")
        given = request.headers.get("Authorization", "").encode(errors="replace")
        is_open = request.endpoint in ("page", "static")
        if not is_open and not hmac.compare_digest(given, f"Bearer {token}".encode()):
            abort(HTTPStatus.FORBIDDEN, "open the whole address that hybrid workbench printed")

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

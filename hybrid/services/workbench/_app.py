"""The workbench's routes. They serve its own page, and are no public interface."""

import csv
import json
import math
import mimetypes
import threading
from collections.abc import Callable, Mapping
from http import HTTPStatus
from pathlib import Path
from typing import Any, TypeVar

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from hybrid._errors import HybridError
from hybrid._files import bundled, read_text
from hybrid._stack import deep_stack
from hybrid.audio._utterances import decode_utterance, read_utterance
from hybrid.language.grammar._loading import bundled_grammars
from hybrid.pipeline._pipeline import Settings
from hybrid.search.island._strategy import Strategy
from hybrid.services.workbench._bench import Bench, Json
from hybrid.services.workbench._grammar_folder import ChangedOnDisk
from hybrid.services.workbench._guards import MOST_UPLOAD_BYTES, guard
from hybrid.services.workbench._sound import describe_sound, samples_from

T = TypeVar("T")


class Workbench:
    """The page chooses grammars, strategies and recordings from lists, and never names a path."""

    def __init__(
        self, settings: Settings, strategies: Mapping[str, type[Strategy]], home: Path
    ) -> None:
        self._strategies, self._home = strategies, home
        own = str(settings.grammar)
        others = {n: Settings(n, threshold=settings.threshold) for n in bundled_grammars()}
        self._settings = {own: settings} | others | {own: settings}
        self._benches = {own: Bench(settings, home)}
        manifest = read_text(bundled("demos", "synthetic", "manifest.tsv")).splitlines()
        self._demos = {row["path"]: row for row in csv.DictReader(manifest, delimiter="\t")}

    def choices(self) -> Json:
        return {
            "grammars": list(self._settings),
            "strategies": list(self._strategies),
            "demos": list(self._demos.values()),
            "most_upload_bytes": MOST_UPLOAD_BYTES,
        }

    def demo(self) -> Json:
        row = _chosen("demo", self._demos)
        return describe_sound(read_utterance(bundled("demos", "synthetic", row["path"])))

    def upload(self) -> Json:
        return describe_sound(decode_utterance(request.get_data()))

    def files(self) -> Json:
        return self._bench().describe_files()

    def check(self) -> Json:
        return self._bench().check(_texts("edits"))

    def parse(self) -> Json:
        strategy = _chosen("strategy", self._strategies)
        return self._bench().parse(_texts("edits"), _field("text", str), strategy)

    def understand(self) -> Json:
        strategy = _chosen("strategy", self._strategies)
        samples = samples_from(_field("samples", str))
        return self._bench().understand(_texts("edits"), samples, strategy)

    def save(self) -> Json:
        self._bench().folder.save(_texts("edits"), _texts("versions"))
        return self.files()

    def _bench(self) -> Bench:
        settings, name = _chosen("grammar", self._settings), _field("grammar", str)
        if name not in self._benches:
            self._benches[name] = Bench(settings, self._home)
        return self._benches[name]


def create_app(workbench: Workbench, port: int, token: str) -> Flask:
    # Some Windows machines list scripts as plain text, which a browser refuses to run.
    mimetypes.add_type("text/javascript", ".js")
    app, turn = Flask(__name__), threading.Lock()
    guard(app, port, token)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))

    def route(answer: Callable[[], Json]) -> None:
        def view() -> Response:
            with turn, deep_stack():
                return _json(answer())

        app.add_url_rule(f"/api/{answer.__name__}", answer.__name__, view, methods=["POST"])

    for name in ("choices", "demo", "upload", "files", "check", "parse", "understand", "save"):
        route(getattr(workbench, name))
    app.register_error_handler(HybridError, _refusal)
    app.register_error_handler(HTTPException, _failure)
    return app


def _field(name: str, kind: type[T]) -> T:
    body = request.get_json()
    if not isinstance(body, dict) or not isinstance(body.get(name), kind):
        abort(HTTPStatus.BAD_REQUEST, f"the request lacks {name}")
    return body[name]


def _texts(name: str) -> dict[str, str]:
    texts = _field(name, dict)
    if not all(isinstance(text, str) for text in texts.values()):
        abort(HTTPStatus.BAD_REQUEST, f"{name} must be texts")
    return texts


def _chosen(name: str, offered: Mapping[str, T]) -> T:
    if (choice := _field(name, str)) not in offered:
        abort(HTTPStatus.BAD_REQUEST, f"there is no {name} {choice!r} to choose")
    return offered[choice]


def _refusal(error: HybridError) -> Response:
    is_conflict = isinstance(error, ChangedOnDisk)
    status = HTTPStatus.CONFLICT if is_conflict else HTTPStatus.UNPROCESSABLE_ENTITY
    return _json({"error": str(error)}, status)


def _failure(error: HTTPException) -> Response:
    if isinstance(error, RequestEntityTooLarge):
        error.description = f"the upload is larger than the limit of {MOST_UPLOAD_BYTES >> 20} MB"
    return _json({"error": error.description}, error.code or HTTPStatus.INTERNAL_SERVER_ERROR)


def _json(value: Json, status: int = HTTPStatus.OK) -> Response:
    return Response(json.dumps(_finite(value)), status, mimetype="application/json")


def _finite(value: Any) -> Any:
    """A browser reads no infinity in JSON."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value

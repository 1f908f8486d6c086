"""The resume file: a header that names the job, then one JSON line for each finished recording."""

import hashlib
import json
import os
from contextlib import suppress

from hybrid._errors import InputError
from hybrid._files import StrPath, file_error
from hybrid._manifest import Utterance
from hybrid._version import __version__
from hybrid.batch._job import Job, Outcome

_MARK = b'{"hybrid_resume": 1'


class Journal:
    """Appends as outcomes come. Only their places in the file are held in memory."""

    def __init__(self, path: StrPath, job: Job) -> None:
        self._path = path
        self._places: dict[str, int] = {}
        header = _MARK + f', "job": "{_job_key(job)}"}}\n'.encode()
        try:
            self._file = open(path, "a+b")  # noqa: SIM115
        except OSError as error:
            raise file_error(error, path) from error
        try:
            self._index(header)
        except InputError:
            self.close()
            raise

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def read(self, key: str) -> Outcome:
        self._file.seek(self._places[key])
        return json.loads(self._file.readline())["outcome"]

    def add(self, key: str, outcome: Outcome) -> None:
        line = json.dumps({"key": key, "outcome": outcome}, default=lambda number: number.tolist())
        self._append(line.encode() + b"\n")

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()

    def _index(self, header: bytes) -> None:
        self._file.seek(0)
        first = self._file.readline(len(header))
        if first != header:
            if not header.startswith(first):
                raise InputError(_why_not(first), self._path)
            self._append(header[len(first) :])
            return
        place, line = len(header), header
        for line in self._file:
            # A line that a crash cut off only means that its recording is done again.
            with suppress(ValueError, LookupError, TypeError, RecursionError):
                entry = json.loads(line)
                if isinstance(entry["outcome"], dict):
                    self._places[entry["key"]] = place
            place += len(line)
        if not line.endswith(b"\n"):
            self._append(b"\n")

    def _append(self, data: bytes) -> None:
        try:
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise file_error(error, self._path) from error


def utterance_key(utterance: Utterance) -> str:
    """Changes with the row of the manifest and with the recording's size or date."""
    try:
        status = os.stat(utterance.path)
    except (OSError, ValueError):
        return "unreadable"
    return _digest(ascii((utterance, status.st_size, status.st_mtime_ns)).encode())


def _job_key(job: Job) -> str:
    contents = []
    for path in job.files():
        try:
            contents.append(_digest(path.read_bytes()))
        except OSError as error:
            raise file_error(error, path) from error
    return _digest(ascii((__version__, job, contents)).encode())


def _why_not(first_line: bytes) -> str:
    if first_line.startswith(_MARK):
        return "is from a run with other options, grammar or model: delete it or name a new file"
    return "exists and is not a resume file: name a new file"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]

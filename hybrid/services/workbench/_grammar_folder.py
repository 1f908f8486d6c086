"""The files of one grammar as the page may see them: read with its edits, fenced in, and saved."""

import hashlib
import os
import stat
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from hybrid._errors import HybridError, InputError
from hybrid._files import atomic_write, bundled, decode_text, read_bytes
from hybrid.acoustic._model import load_model
from hybrid.language.grammar._draft import MAX_GRAMMAR_BYTES, GrammarDraft
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._loading import find_grammar, load_draft
from hybrid.pipeline._pipeline import Settings

# Texts by the names of their files.
Edits = Mapping[str, str]

TESTS_SUFFIX = ".tests"


class Stored(NamedTuple):
    """A file on disk. Its `version` changes with its bytes, and is empty if it does not exist."""

    text: str
    version: str


class ChangedOnDisk(InputError):
    """Saving would overwrite what the page has not seen."""


@dataclass
class _EditedDraft(GrammarDraft):
    """Reads unsaved texts in place of files. With a `folder`, it reads only what that admits."""

    edits: dict[Path, str] = field(default_factory=dict)
    folder: "GrammarFolder | None" = None
    opened: list[Path] = field(default_factory=list)
    was_refused: bool = False

    def may_name(self, path: Path) -> bool:
        admitted = self.folder is None or self.folder.admits(path)
        self.was_refused |= not admitted
        return admitted

    def content(self, path: Path) -> bytes:
        if not self.may_name(path):
            raise InputError("may not be read", path)
        self.opened.append(path)
        text = self.edits.get(_real(path))
        return super().content(path) if text is None else text.encode(errors="replace")


class GrammarFolder:
    """The page knows files only by the names in `files`, and never gives a path.

    A bundled grammar is never written: the first save copies it into a new folder in `home`.
    """

    def __init__(self, settings: Settings, home: Path) -> None:
        self.settings, self._home = settings, home
        self._model_language = load_model(settings.model).language if settings.model else None
        path = find_grammar(settings.grammar).absolute()
        if not os.path.isfile(path) and not os.path.isdir(path):
            raise InputError("no such file", settings.grammar)
        self.is_bundled = not os.path.isfile(settings.grammar) and path.is_file()
        self._open(path)

    def _open(self, main: Path) -> None:
        """What a sound grammar reads when the user names it stays readable, wherever it lies."""
        self._main = main
        self.path = _real(main if main.is_dir() else main.parent)
        self._tests = self.path / f"{self.path.name if main.is_dir() else main.stem}{TESTS_SUFFIX}"
        self.tests_name = self._tests.name
        self.files = {} if main.is_dir() else {main.name: _real(main)}
        self._trusted = {_real(main)}
        self.stored_files: tuple[Path, ...] = ()
        draft = self._draft({}, None)
        with suppress(HybridError):
            self._load(draft)
            named = [*map(str, draft.opened), *draft.lexicons, draft.ngram or ""]
            self._trusted.update(_real(Path(each)) for each in named if os.path.isabs(each))

    def admits(self, path: Path) -> bool:
        if "\0" in str(path):
            return False
        real = _real(path)
        is_shipped = real.is_relative_to(_real(bundled("grammar")))
        return real in self._trusted or is_shipped or self._holds(real)

    def _holds(self, real: Path) -> bool:
        """Hidden files are left out, since the folder may be a user's home."""
        return real.is_relative_to(self.path) and not any(
            part.startswith(".") for part in real.relative_to(self.path).parts
        )

    def load(self, edits: Edits) -> Grammar:
        """The grammar with these texts in place of its files."""
        draft = self._draft({self._path_of(name): text for name, text in edits.items()}, self)
        try:
            return self._load(draft)
        except InputError as error:
            if not draft.was_refused:
                raise
            cause = (
                f"{error.cause} (the workbench reads no hidden file, and none outside {self.path})"
            )
            raise InputError(cause, error.path, error.line, error.column) from None

    def _draft(self, edits: dict[Path, str], folder: "GrammarFolder | None") -> _EditedDraft:
        return _EditedDraft(
            str(self._main),
            asked_language=self.settings.language,
            model_language=self._model_language,
            edits=edits,
            folder=folder,
        )

    def _load(self, draft: _EditedDraft) -> Grammar:
        settings = self.settings
        try:
            grammar = load_draft(str(settings.grammar), draft, settings.lists, settings.vocabulary)
            self.stored_files = grammar.files
            return grammar
        finally:
            for real in map(_real, draft.opened):
                if self._holds(real) and self._is_new_grammar(real):
                    self.files.setdefault(real.relative_to(self.path).as_posix(), real)

    def _is_new_grammar(self, path: Path) -> bool:
        """An edit may include any file of the folder, but that must not make a script editable."""
        if path in self.files.values():
            return False
        suffixes = (".yaml", ".yml", ".ini") if self._main.is_dir() else (".dcg", self._main.suffix)
        return bool(path.suffix) and path.suffix in suffixes

    def name_of(self, path: str | os.PathLike[str]) -> str | None:
        real = _real(Path(path))
        return next((name for name, file in self.files.items() if file == real), None)

    def _path_of(self, name: str) -> Path:
        """A link that has appeared since the file was opened is not followed out of the folder."""
        path = self._tests if name == self.tests_name else self.files.get(name)
        if path is None or not (self._holds(_real(path)) or _real(path) == _real(self._main)):
            raise HybridError(f"{name} is no file of this grammar")
        return _real(path)

    def read(self, name: str) -> Stored:
        path = self._path_of(name)
        data = _bytes_of(path)
        return Stored(decode_text(data or b"", path), _version(data))

    def save(self, edits: Edits, versions: Mapping[str, str]) -> None:
        """Write the texts, unless one of their files is no longer in the version given."""
        paths = {name: self._path_of(name) for name in edits}
        if self.is_bundled:
            self._save_a_copy(edits)
            return
        for name, path in paths.items():
            _check_unchanged(path, versions.get(name, ""))
        for name, path in paths.items():
            _replace(path, edits[name], versions.get(name, ""))

    def _save_a_copy(self, edits: Edits) -> None:
        texts = {name: self.read(name).text for name in (*self.files, self.tests_name)}
        folder = self.place_of_copy()
        try:
            folder.mkdir()
        except OSError as error:
            raise InputError(f"cannot be made: {error.strerror}".lower(), folder) from error
        for name, text in {**texts, **edits}.items():
            _replace(folder / name, text, "")
        # The copy came from the page, so what it names has not earned any trust.
        self._main, self.path, self.is_bundled = folder / self._main.name, _real(folder), False
        self._tests = self.path / self.tests_name
        self.files = {name: self.path / name for name in self.files}

    def place_of_copy(self) -> Path:
        names = (f"my-{self._main.stem}{f'-{n}' if n > 1 else ''}" for n in count(1))
        return next(self._home / name for name in names if not os.path.lexists(self._home / name))


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _bytes_of(path: Path) -> bytes | None:
    return read_bytes(path, limit=MAX_GRAMMAR_BYTES) if os.path.isfile(path) else None


def _version(data: bytes | None) -> str:
    return "" if data is None else hashlib.sha256(data).hexdigest()


def _check_unchanged(path: Path, version: str) -> None:
    if _version(_bytes_of(path)) != version:
        raise ChangedOnDisk("has changed on disk since the page loaded it, and was not saved", path)
    if version and not os.access(path, os.W_OK):
        raise InputError("cannot be written: it is read-only", path)


def _replace(path: Path, text: str, version: str) -> None:
    """The new file is UTF-8, with the line ends and the permissions of the old."""
    old = _bytes_of(path)
    if old and b"\r\n" in old.replace(b"\0", b""):
        text = text.replace("\n", "\r\n")
    with atomic_write(path) as file:
        if old is not None:
            os.chmod(file.name, stat.S_IMODE(path.stat().st_mode))
        file.write(text.encode(errors="replace"))
        _check_unchanged(path, version)

"""Writing a generated table under its notice."""

from collections.abc import Iterable
from pathlib import Path

from hybrid._files import atomic_write


def write_table(path: Path, notice: str, lines: Iterable[str]) -> None:
    with atomic_write(path) as file:
        file.write("\n".join((notice, *lines, "")).encode())

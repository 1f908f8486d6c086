"""Reading the tables and lists under lexicon/."""

from pathlib import Path

from hybrid._files import read_text


def table_lines(path: Path) -> list[str]:
    """The lines of a bundled table without blank and comment lines; none if it is absent."""
    if not path.exists():
        return []
    return [line for line in read_text(path).split("\n") if line and line[0] != "#"]

"""Manifests: tables of recordings, as we write them and as spreadsheets save them."""

import csv
import io
import json
import os
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hybrid._errors import InputError
from hybrid._files import StrPath, read_text

_COLUMNS = ("id", "path", "speaker", "text", "meaning")
_SEPARATORS = "\t;,|"
_MOST_TITLE_LINES = 20
_MOST_CELL_LINES = 50
_STRAIGHT_QUOTES = str.maketrans("“”„", '"""')


@dataclass(frozen=True, slots=True)
class Utterance:
    """One row. `text` is as written and may be empty; `meaning` is None where none is given."""

    id: str
    path: Path
    speaker: str = "unknown"
    text: str = ""
    meaning: Any = None


@dataclass(frozen=True, slots=True)
class Excerpt(Utterance):
    """An utterance within a longer file: from one second to another, or to the end."""

    span: tuple[float, float | None] = (0.0, None)


def read_manifest(path: StrPath) -> list[Utterance]:
    """The rows of a manifest, or of the `manifest.tsv` in a folder. Audio is not opened."""
    source = Path(path)
    if (source / "manifest.tsv").is_file():
        source /= "manifest.tsv"
    utterances = []
    first_use: dict[str, int] = {}
    for line, cells in _records(source):
        utterance = _utterance(cells, source, line)
        if (first := first_use.setdefault(utterance.id, line)) != line:
            raise InputError(f"{utterance.id!r} is already listed in line {first}", source, line)
        utterances.append(utterance)
    if not utterances:
        raise InputError("lists no recordings", source)
    return utterances


def _records(source: Path) -> Iterator[tuple[int, dict[str, str]]]:
    lines = read_text(source).split("\n")
    header_line, separator, names = _find_header(lines, source)
    body = lines[header_line:]
    if separator == "\t":
        # Unless every cell is in quotes, the meaning "0815" is a JSON string, not a quoted number.
        plain = "meaning" in names and '"' not in lines[header_line - 1]
        rows = _tab_rows(body, names.index("meaning") if plain else None)
    else:
        rows = _csv_rows(body, separator, source, header_line)
    for offset, cells in rows:
        line = header_line + offset
        cells = [cell.strip() for cell in cells]
        if not any(cells) or [cell.lower() for cell in cells] == names:
            continue
        if any(cells[len(names) :]):
            cause = f"has {len(cells)} cells under {len(names)} column names"
            raise InputError(f"{cause}: put text with {separator!r} in quotes", source, line)
        yield line, dict(zip(names, cells, strict=False))


def _find_header(lines: list[str], source: Path) -> tuple[int, str, list[str]]:
    """The header's line number, the separator and the column names, below any title rows."""
    for number, line in enumerate(lines[:_MOST_TITLE_LINES], 1):
        for separator in _SEPARATORS:
            names = [cell.strip().strip("\"'").strip().lower() for cell in line.split(separator)]
            if "path" not in names:
                continue
            for name in _COLUMNS:
                if names.count(name) > 1:
                    raise InputError(f"has two columns named {name!r}", source, number)
            while not names[-1]:
                names.pop()
            return number, separator, names
    raise InputError(
        f"has no header row with a column 'path' (the columns are {', '.join(_COLUMNS)})", source
    )


def _tab_rows(lines: list[str], json_column: int | None) -> Iterator[tuple[int, list[str]]]:
    """Our own files have no quoting, so a sentence may open with a quote that never closes."""
    number = 0
    while number < len(lines):
        cells = [cell.strip() for cell in lines[number].split("\t")]
        opened = any(cell.startswith('"') and cell.count('"') % 2 for cell in cells)
        if opened and (quoted := _quoted_row(lines[number : number + _MOST_CELL_LINES])):
            cells, line_count = quoted
        else:
            line_count = 1
            for column, cell in enumerate(cells):
                if column != json_column or '""' in cell:
                    cells[column] = _unquote(cell)
        yield number + 1, cells
        number += line_count


def _quoted_row(lines: list[str]) -> tuple[list[str], int] | None:
    """A row with a tab or line breaks in a quoted cell, and its line count, if it is one."""
    reader = csv.reader((line + "\n" for line in lines), delimiter="\t", strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    swallows_rows = any("\t" in cell and "\n" in cell for cell in cells)
    return None if swallows_rows else (cells, reader.line_num)


def _csv_rows(
    lines: list[str], separator: str, source: Path, lines_above: int
) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True, strict=True
    )
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quoted cell does not end properly ({error})"
        raise InputError(cause, source, lines_above + number) from error


def _unquote(cell: str) -> str:
    inner = cell[1:-1]
    quoted = len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in inner.replace('""', "")
    return inner.replace('""', '"').strip() if quoted else cell


def _utterance(cells: dict[str, str], source: Path, line: int) -> Utterance:
    if not cells.get("path"):
        raise InputError("the column 'path' is empty", source, line)
    return Utterance(
        id=cells.get("id") or cells["path"],
        path=_locate(cells["path"], source.parent),
        speaker=cells.get("speaker") or "unknown",
        text=" ".join(cells.get("text", "").split()),
        meaning=_meaning(cells.get("meaning", ""), source, line),
    )


def _locate(written: str, folder: Path) -> Path:
    """The file as written or, failing that, as Windows or macOS would have meant it."""
    portable = written.replace("\\", "/")
    for spelling in dict.fromkeys((written, portable, unicodedata.normalize("NFD", portable))):
        if os.path.exists(folder / spelling):
            return folder / spelling
    return folder / written


def _meaning(cell: str, source: Path, line: int) -> Any:
    if not cell:
        return None
    try:
        return json.loads(cell if '"' in cell else cell.translate(_STRAIGHT_QUOTES))
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "too large or too deeply nested").lower()
        raise InputError(f"the meaning is not JSON ({cause})", source, line) from error

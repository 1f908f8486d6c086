"""The corpora that users have: our manifest, Common Voice, Kaldi and LJSpeech."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import read_text
from hybrid._manifest import Excerpt, Utterance, read_manifest
from hybrid.audio._reading import AUDIO_SUFFIXES
from hybrid.training.corpora._kaldi_commands import UnknownTimes, speed_of

Span = tuple[float, float | None]

TABLE_SUFFIXES = (".tsv", ".csv", ".scp", ".txt")

# train.tsv comes first, since validated.tsv includes Common Voice's test speakers.
_TABLES = ("manifest.tsv", "train.tsv", "validated.tsv", "wav.scp", "metadata.csv")
_TEST_TABLES = ("manifest.tsv", "test.tsv", "dev.tsv", *_TABLES[1:])


@dataclass(frozen=True, slots=True)
class Recording:
    """A file, or its `span` in seconds. `problem` says why it cannot be used."""

    id: str
    path: Path
    text: str
    speaker: str = "unknown"
    span: Span | None = None
    problem: str = ""


def read_corpus(path: Path) -> list[Recording]:
    """The recordings of a corpus, given its folder or its table."""
    table = _find_table(path) if path.is_dir() else path
    if table.name == "wav.scp":
        recordings = list(_kaldi(table))
    else:
        first = next(_lines(table), (1, ""))[1].lower()
        if "sentence" in first.split("\t"):
            recordings = list(_common_voice(table))
        elif "|" in first and "path" not in first.split("|"):
            recordings = list(_ljspeech(table))
        else:
            recordings = [Recording(u.id, u.path, u.text, u.speaker) for u in read_manifest(table)]
    if not recordings:
        raise InputError("lists no recordings", table)
    return recordings


def read_test_set(path: Path) -> list[Utterance]:
    """A manifest or any other corpus, to measure on. Rows that cannot be used are named."""
    table = _find_table(path, _TEST_TABLES) if path.is_dir() else path
    # Only a manifest has meanings. If it is a damaged one, `read_corpus` says so again.
    with suppress(InputError):
        utterances = read_manifest(table)
        if any(each.text or each.meaning is not None for each in utterances):
            return utterances
    utterances = []
    for row in read_corpus(table):
        if row.problem:
            logging.getLogger("hybrid").warning("left out %s: %s", row.id, row.problem)
        elif row.span:
            utterances.append(Excerpt(row.id, row.path, row.speaker, row.text, span=row.span))
        else:
            utterances.append(Utterance(row.id, row.path, row.speaker, row.text))
    if not utterances:
        raise InputError("none of its recordings can be used", table)
    return utterances


def read_recordings(path: Path) -> list[Recording]:
    """A corpus, or with no text an audio file or a folder of them."""
    if path.is_dir() and not any((path / name).is_file() for name in _TABLES):
        files = sorted(f for f in path.iterdir() if f.is_file() and not f.name.startswith("."))
        if not files:
            raise InputError("holds no recordings", path)
        return [Recording(file.name, file, "") for file in files]
    if path.is_dir() or path.suffix.lower() in TABLE_SUFFIXES:
        return read_corpus(path)
    return [Recording(str(path), path, "")]


def _find_table(folder: Path, names: Sequence[str] = _TABLES) -> Path:
    for name in names:
        if (folder / name).is_file():
            return folder / name
    raise InputError(f"is not a corpus: it has none of {', '.join(names)}", folder)


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        if line.strip():
            yield number, line


def _common_voice(table: Path) -> Iterator[Recording]:
    rows = _lines(table)
    number, header = next(rows)
    names = header.lower().split("\t")
    if "path" not in names:
        raise InputError("has a column 'sentence' but none named 'path'", table, number)
    for number, line in rows:
        cells = dict(zip(names, line.split("\t"), strict=False))
        if not cells.get("path") or "sentence" not in cells:
            raise InputError("the row has no path or no sentence", table, number)
        clip = table.parent / "clips" / cells["path"]
        yield Recording(clip.stem, clip, cells["sentence"], cells.get("client_id") or "unknown")


def _ljspeech(table: Path) -> Iterator[Recording]:
    for number, line in _lines(table):
        name, *texts = (cell.strip() for cell in line.split("|"))
        if not name or not texts:
            raise InputError("expected 'id|text' or 'id|text|spelled-out text'", table, number)
        candidates = [
            table.parent / folder / f"{name}{suffix}"
            for folder in ("wavs", "wav", "")
            for suffix in (*AUDIO_SUFFIXES, "")
        ]
        audio = next((path for path in candidates if path.is_file()), candidates[0])
        yield Recording(name, audio, texts[-1] or texts[0])


def _kaldi(table: Path) -> Iterator[Recording]:
    folder = table.parent
    files, texts = _kaldi_table(table), _kaldi_table(folder / "text")
    speakers = _kaldi_table(folder / "utt2spk") if (folder / "utt2spk").is_file() else {}
    places: dict[str, tuple[str, Span | None]]
    if (folder / "segments").is_file():
        places = dict(_kaldi_segments(folder / "segments"))
    else:
        places = {name: (name, None) for name in files}
    for name in {**places, **texts}:
        key, span = places.get(name, ("", None))
        entry = files.get(key, "")
        audio = _kaldi_audio(entry, folder)
        problem = "" if audio else f"{table}: no audio file in {entry!r} (commands are not run)"
        try:
            span = _span_in_file(span, entry) if audio else span
        except UnknownTimes as reason:
            problem = f"{table}: in {entry!r}, {reason} (commands are not run)"
        text, speaker = texts.get(name, ""), speakers.get(name, "unknown")
        yield Recording(name, audio or table, text, speaker, span, problem)


def _span_in_file(span: Span | None, entry: str) -> Span | None:
    """A segment's times count in what the entry's command puts out, and we read its input."""
    speed = speed_of(entry, has_segments=span is not None) if entry.endswith("|") else 1
    if span is None or speed == 1:
        return span
    start, end = span
    return round(start * speed, 6), None if end is None else round(end * speed, 6)


def _kaldi_table(path: Path) -> dict[str, str]:
    entries: dict[str, str] = {}
    for number, line in _lines(path):
        key, *value = line.split(maxsplit=1)
        if key in entries:
            raise InputError(f"{key!r} is listed twice", path, number)
        entries[key] = "".join(value).strip()
    return entries


def _kaldi_segments(path: Path) -> Iterator[tuple[str, tuple[str, Span]]]:
    for number, line in _lines(path):
        try:
            name, recording, *times = line.split()
            start, end = map(float, times[:2])
            if not (0 <= start < 1e7 and (start < end < 1e7 or end == -1)):
                raise ValueError
        except ValueError:
            raise InputError("expected 'utterance recording start end'", path, number) from None
        yield name, (recording, (start, None if end == -1 else end))


def _kaldi_audio(entry: str, folder: Path) -> Path | None:
    """The file that an entry names. Of a command such as `flac -dc x.flac |`, that is its input."""
    if entry.endswith("|"):
        named = [word for word in entry[:-1].split() if word.lower().endswith(AUDIO_SUFFIXES)]
        entry = named[0].strip("\"'") if len(named) == 1 else ""
    if not entry:
        return None
    # Kaldi's relative paths start at the recipe's folder, which is two above data/train.
    candidates = [base / entry for base in (folder, folder.parent, folder.parent.parent, Path())]
    return next((path for path in candidates if path.is_file()), candidates[0])

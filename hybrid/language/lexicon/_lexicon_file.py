"""The .lex format: full forms with their readings, and users' one-line entries that inflect."""

import re
from collections.abc import Callable
from typing import NamedTuple

from hybrid._errors import InputError
from hybrid._files import StrPath, read_text
from hybrid.acoustic._phones import PHONE_SETS, SILENCE, Pronunciation
from hybrid.language.lexicon._word_forms import Feature, TermError, Variable, WordForm, read_term
from hybrid.language.text._words import MAX_WORD_LETTERS, tokenize

MAX_LEXICON_BYTES = 64 << 20

GENDERS = ("masc", "fem", "neut")
NAME_KINDS = ("first_name", "surname", "place", "other")

# What may follow the category: flags, and options with a value.
_FULL_FORM_FIELDS = ("open", "lemma=", "cost=", "frequency=")
_INFLECTING_FIELDS = {
    "noun": (*GENDERS, "genitive=", "plural=", "class="),
    "name": (*GENDERS, *NAME_KINDS),
    "adjective": ("declined=", "comparative=", "superlative="),
    "verb": ("haben", "sein", "present=", "past=", "subjunctive=", "participle=", "valency="),
}
_FIELD = re.compile(r"/[^/]*/?|\S+")
_COMMENT = re.compile(r"(?:^|\s)#")
_NUMBER = re.compile(r"[0-9]{1,3}(?:\.[0-9]+)?")


class FullForm(NamedTuple):
    form: WordForm
    is_open: bool  # whether a function word leaves room for other readings
    frequency: float | None


class Headword(NamedTuple):
    """An entry that inflects. `fail` makes the error for a field that does not fit the word."""

    spelling: str
    kind: str
    fields: dict[str, str]
    phones: Pronunciation
    fail: Callable[[str, str], InputError]


def entry_lines(path: StrPath) -> list[tuple[int, str]]:
    """The numbered lines of a lexicon file that hold an entry."""
    lines = read_text(path, limit=MAX_LEXICON_BYTES).split("\n")
    entries = ((number, _without_comment(line)) for number, line in enumerate(lines, 1))
    return [(number, line) for number, line in entries if line.strip()]


def _without_comment(line: str) -> str:
    return _COMMENT.split(line, maxsplit=1)[0] if "#" in line else line


def read_entry(line: str, language: str, path: StrPath, number: int) -> FullForm | Headword:
    def fail(cause: str, at: str | int) -> InputError:
        column = at if isinstance(at, int) else max(0, line.rfind(at))
        return InputError(cause, path, number, column + 1, line)

    line = line.replace("’", "'").replace("‘", "'")
    spelling = line.split()[0]
    after_spelling = line.index(spelling) + len(spelling)
    try:
        category, end = read_term(line, after_spelling)
    except TermError as error:
        raise fail(str(error), error.position) from None
    if not isinstance(category, str | tuple) or _has_variable(category):
        cause = "expected a category in lower case, with _ for any value and no named variables"
        raise fail(cause, len(line) - len(line[after_spelling:].lstrip()))
    inflects = language == "de" and category in _INFLECTING_FIELDS
    _check_spelling(spelling, category == "verb" and inflects, fail)
    allowed = _INFLECTING_FIELDS[str(category)] if inflects else _FULL_FORM_FIELDS
    fields, phones = _read_fields(line, end, allowed, language, fail)
    if inflects:
        return Headword(spelling, str(category), fields, phones, fail)
    for name in fields.keys() & {"cost", "frequency"}:
        if not _NUMBER.fullmatch(fields[name]):
            raise fail(f"{name} must be a number from 0 to 999", f"{name}=")
    lemma, cost = fields.get("lemma", spelling), float(fields.get("cost", 0))
    meaning = int(lemma) if lemma.isdecimal() else lemma
    form = WordForm(spelling, category, meaning, cost, phones, (spelling,))
    frequency = float(fields["frequency"]) if "frequency" in fields else None
    return FullForm(form, "open" in fields, frequency)


def _has_variable(term: Feature) -> bool:
    return isinstance(term, Variable) or (isinstance(term, tuple) and any(map(_has_variable, term)))


def _check_spelling(spelling: str, is_verb: bool, fail: Callable[..., InputError]) -> None:
    if len(spelling) > MAX_WORD_LETTERS:
        raise fail(f"a word may have at most {MAX_WORD_LETTERS} letters", spelling)
    parts = spelling.split("|", 1) if is_verb else [spelling]
    if any(tokenize(part) != [part.lower()] for part in parts):
        raise fail("an entry is one word of letters and digits; hyphens part words", spelling)


def _read_fields(
    line: str, start: int, allowed: tuple[str, ...], language: str, fail: Callable[..., InputError]
) -> tuple[dict[str, str], Pronunciation]:
    fields: dict[str, str] = {}
    for match in _FIELD.finditer(line, start):
        is_phones = match[0].startswith("/")
        name, equals, value = ("phones", "", match[0]) if is_phones else match[0].partition("=")
        if not is_phones and name + equals not in allowed:
            raise fail(f"expected /phones/ or one of: {' '.join(allowed)}", match.start())
        if name in fields:
            raise fail(f"{name} is given twice", match.start())
        if equals and not 0 < len(value) <= MAX_WORD_LETTERS:
            raise fail(f"{name}= needs a value of 1 to {MAX_WORD_LETTERS} letters", match.start())
        fields[name] = value
    written = fields.pop("phones", None)
    return fields, _read_phones(written, language, fail) if written else ()


def _read_phones(written: str, language: str, fail: Callable[..., InputError]) -> Pronunciation:
    phones = tuple(written.strip("/").split())
    if not phones or not written.endswith("/"):
        raise fail("expected phones between two slashes", written)
    known = [phone for phone in PHONE_SETS[language] if phone != SILENCE]
    for phone in phones:
        if phone not in known:
            raise fail(f"{phone!r} is not a phone; part them by blanks: {' '.join(known)}", written)
    return phones

"""Tells a grammar's format from its name and content, and hands it to that format's reader."""

import os
import re
from importlib import import_module
from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import read_bytes
from hybrid.language.grammar._draft import MAX_GRAMMAR_BYTES, GrammarDraft
from hybrid.language.grammar.dcg._dcg import read_dcg

_HASSIL, _RHASSPY = "templates._hassil", "templates._rhasspy"
# Each names a module with `read(path, draft)`.
_BY_SUFFIX = {
    ".gram": "_jsgf",
    ".jsgf": "_jsgf",
    ".cfg": "_nltk",
    ".pcfg": "_nltk",
    ".fcfg": "_nltk",
    ".grammar": "_julius",
    ".voca": "_julius",
    ".txt": "_phrases",
}
# A DCG may have any other suffix, so these hold only for a file that has no DCG rule.
_UNLESS_DCG = {".yaml": _HASSIL, ".yml": _HASSIL, ".ini": _RHASSPY, ".grxml": "_srgs"}
_DCG_RULE = r"(?m)^\s*(?::-\s*\w+\(|\w+(?:\(.*\))?\s*-->)"
_HASSIL_AS_JSON = r'\A\s*\{[\s\S]*"intents"\s*:\s*\{'
_BY_CONTENT = {
    r"\A\s*(?=<)[\s\S]*<(\w+:)?grammar\b": "_srgs",
    r"\A\s*#JSGF\b": "_jsgf",
    r"(?m)^intents:\s*$": _HASSIL,
    _HASSIL_AS_JSON: _HASSIL,
}
_NOT_READ = {
    r"\A\s*#ABNF\b": "an SRGS grammar in ABNF form; only the XML form is read",
    r"(?m)^FSG_BEGIN\b": "a Sphinx finite state grammar",
    r"(?m)^\\data\\\s*$": "an ARPA n-gram model, which dictate or :- ngram(...) takes",
    r"(?m)^N=\d+\s+L=\d+": "an HTK word network",
    r"(?m)^\$\w+\s*=.*;": "an HTK grammar",
    r"(?m)^context:\s*$[\s\S]*^\s+expressions:": "a Picovoice Rhino context",
    r"(?m)^nlu:\s*$": "Rasa training data",
    r"(?m)^type:\s*(intent|entity)\b": "a Snips data set",
    r"(?m)^\s*<?[\w -]+>?\s*::=": "a grammar in BNF",
    r"(?m)^\s*(lexer |parser )?grammar \w+;[\s\S]*^\w+\s*:": "an ANTLR grammar",
    r"(?m)^(\??start\s*:|%import\b)": "a Lark grammar",
    r"\A\s*[\[{]\s*[\"{]": "JSON, which is no grammar; --lists takes the entries of open lists",
    r"\A\s*<(\?xml|!DOCTYPE|\w+[^>]*>\s*<)": "XML but no SRGS grammar",
    r"\A\{\\rtf": "a document in rich text; save it as plain text",
}
_MISNAMED = {
    r"(?m)^\s*(public\s+)?<[\w.-]+>\s*=": ("JSGF", ".gram"),
    r"(?m)^\w+(\[.*\])?\s+->\s": ("an NLTK grammar", ".cfg"),
    r"(?m)^\[\w+\]\s*$": ("Rhasspy's sentences", ".ini"),
}
_READ = "DCG, hassil YAML, Rhasspy's sentences.ini, SRGS in XML, JSGF, NLTK, Julius, phrase lists"
_HEAD = 1 << 16


def read_any(path: Path, draft: GrammarDraft) -> None:
    if os.path.isdir(path):
        draft.note_folder(path)
        _import(_RHASSPY if os.path.isfile(path / "sentences.ini") else _HASSIL, path, draft)
        return
    head = _head(path)
    importer = _importer(path.suffix.lower(), head)
    try:
        if importer:
            _import(importer, path, draft)
        else:
            read_dcg(draft.read(path), draft)
    except InputError as error:
        raise _other_format(path, head, importer) or error from None


def _import(importer: str, path: Path, draft: GrammarDraft) -> None:
    import_module(f"hybrid.language.grammar.importers.{importer}").read(path, draft)


def _head(path: Path) -> str:
    """The ASCII of a file's beginning, in any encoding. A pipe has none, as it is read once."""
    data = read_bytes(path, limit=MAX_GRAMMAR_BYTES)[:_HEAD] if os.path.isfile(path) else b""
    return data.replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore")


def _importer(suffix: str, head: str) -> str | None:
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if _is_dcg(head):
        return None
    found = (name for pattern, name in _BY_CONTENT.items() if re.search(pattern, head))
    return _UNLESS_DCG.get(suffix) or next(found, None)


def _is_dcg(head: str) -> bool:
    return not head.lstrip().startswith("<") and bool(re.search(_DCG_RULE, head))


def _other_format(path: Path, head: str, importer: str | None) -> InputError | None:
    """A better message than that of a reader which was given the wrong kind of file."""
    is_as_it_says = any(
        re.search(own, head) for own, name in _BY_CONTENT.items() if name == importer
    )
    if _is_dcg(head) or is_as_it_says or importer in ("_srgs", "_phrases"):
        return None
    for pattern, what in _NOT_READ.items():
        if re.search(pattern, head):
            return InputError(f"this is {what}. The grammar formats are {_READ}", path)
    if importer or not head or path.suffix.lower() in (".dcg", ".pl"):
        return None
    for pattern, (what, suffix) in _MISNAMED.items():
        if re.search(pattern, head):
            return InputError(f"this looks like {what}: give the file the suffix {suffix}", path)
    if "-->" not in head and ":-" not in head:
        return InputError(f"is in none of the grammar formats: {_READ} (.txt)", path)
    return None

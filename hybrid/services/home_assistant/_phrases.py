"""What is said to the speaker. The words are in phrases/, and the answers' logic in answers/."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from hybrid.services.home_assistant._request import Declined, Request

_FOLDER = Path(__file__).parent
_MOST_NAMES = 3


class Phrases:
    """A language that has no phrases gets the English ones."""

    def __init__(self, language: str) -> None:
        self.language = language
        own = _FOLDER / "phrases" / f"{language}.toml"
        text = (own if own.is_file() else own.with_stem("en")).read_text(encoding="utf-8")
        self._tables = tomllib.loads(text)
        self._words = self._tables["words"]
        self.class_words: Mapping[str, Mapping[str, str]] = {
            word: {key: kind[key] for key in ("domain", "device_class") if key in kind}
            for kind in self._tables["classes"].values()
            for word in kind.get("words", ())
        }

    def table(self, name: str) -> Mapping[str, Any]:
        return self._tables.get(name, {})

    def ask_in(self, question: str) -> str | None:
        """The kind of a question by its words, for a grammar whose meanings do not say it."""
        patterns = self._tables["asks"].items()
        found = (ask for ask, words in patterns if re.search(rf"\b({words})\b", question.lower()))
        return next(found, None)

    def refusal(self, declined: Declined) -> str:
        fields = {key: self.spoken(value) for key, value in declined.fields.items()}
        if entities := declined.fields.get("entities"):
            fields["names"] = self._listed(dict.fromkeys(each.name for each in entities))
            fields["is"] = self._words["is" if len(entities) == 1 else "are"]
        if request := declined.fields.get("request"):
            fields["where"] = self._where(request)
        return _sentence(self._tables["refusals"][declined.reason].format_map(fields))

    def confirmation(self, request: Request, name: str = "", domain: str | None = None) -> str:
        """The first phrase for the intent and domain that the request has all the fields for."""
        phrases = self._tables["confirmations"]
        domain = domain or next(iter(request.values("domain")), None)
        keys = (f"{request.intent} {domain}", request.intent)
        fields = self.fields(request) | {"where": self._where(request)}
        if what := name or self.noun(request):
            fields["what"] = what
        candidates: str | list[str] = next((phrases[key] for key in keys if key in phrases), [])
        if request.intent.startswith("HassTurn") and domain is None:
            # To turn a lock on is to lock it, so without the domain no verb is safe.
            candidates = []
        return _sentence(next(iter(filled(candidates, fields)), self._words["done"]))

    def fields(self, request: Request) -> dict[str, str]:
        """The slots as they are said, with `duration` for the time that a timer is given."""
        fields = {slot: self.spoken(value) for slot, value in request.slots.items()}
        if "color" in fields:
            fields["color"] = self.table("colors").get(fields["color"], fields["color"])
        parts = [
            self._words["durations"][unit][request.slots[unit] != 1].format(fields[unit])
            for unit in ("hours", "minutes", "seconds")
            if unit in fields
        ]
        return fields | ({"duration": self._listed(parts)} if parts else {})

    def noun(self, request: Request) -> str:
        """The words for the request's class of devices, or nothing."""
        if request.scope == "house" and (plural := self.plural(request)):
            return self._words["all"].format(plural)
        return self._class(request).get("noun", "")

    def plural(self, request: Request) -> str:
        return self._class(request).get("plural", "")

    def _class(self, request: Request) -> Mapping[str, Any]:
        classes = self._tables["classes"]
        kinds = [*request.values("device_class"), *request.values("domain")]
        if len(request.values("device_class")) > 1:
            kinds = request.values("domain")
        return next((classes[kind] for kind in kinds if kind in classes), {})

    def spoken(self, value: Any) -> str:
        if isinstance(value, float):
            return f"{value:g}".replace(".", self._words["point"])
        return str(value)

    def render(self, answer: str, request: Request, **variables: Any) -> str:
        text = _compiled(answer).render(self._given(request) | variables)
        return _sentence(text)

    def for_caller(self, answer: str, request: Request) -> str:
        """The template of an answer, for Home Assistant to render with the states it finds."""
        if not request.caller.renders_templates:
            return self.refusal(Declined("no_states"))
        given = self._given(request).items()
        settings = (f"{{% set {key} = {json.dumps(v, ensure_ascii=False)} %}}" for key, v in given)
        return "".join(settings) + _source(answer)

    def _given(self, request: Request) -> dict[str, Any]:
        return {
            "words": self._words,
            "ask": request.ask or "",
            "wanted": request.values("state"),
            "device_classes": request.values("device_class"),
        }

    def _where(self, request: Request) -> str:
        return "" if request.place is None else self._words["in_place"].format(request.place)

    def _listed(self, items: Iterable[str]) -> str:
        *first, last = list(items)[:_MOST_NAMES]
        return f"{', '.join(first)} {self._words['and']} {last}" if first else last


def filled(phrases: str | list[str], fields: Mapping[str, str]) -> list[str]:
    """The phrases whose fields are all given, with those filled in."""
    results = []
    for phrase in [phrases] if isinstance(phrases, str) else phrases:
        try:
            results.append(" ".join(phrase.format_map(fields).split()))
        except KeyError:
            continue
    return results


def _sentence(text: str) -> str:
    """Home Assistant would take a text with braces for a template."""
    text = " ".join(text.replace("{", "(").replace("}", ")").split()).replace(" .", ".")
    return text[:1].upper() + text[1:]


@cache
def _source(answer: str) -> str:
    files = (_FOLDER / "answers" / f"{name}.jinja" for name in ("macros", answer))
    return "".join(file.read_text(encoding="utf-8") for file in files)


@cache
def _compiled(answer: str) -> jinja2.Template:
    return jinja2.Template(_source(answer))

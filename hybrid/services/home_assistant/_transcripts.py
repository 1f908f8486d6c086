"""Transcripts for Home Assistant's own agent, which knows fewer ways to say a thing."""

import re
from collections.abc import Iterator

from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.services.home_assistant._phrases import Phrases, filled
from hybrid.services.home_assistant._request import Request


def standard_sentences(request: Request, name: str, said: str, phrases: Phrases) -> Iterator[str]:
    """Sentences of that agent which may mean the request. The caller has to check which does."""
    fields = phrases.fields(request)
    if what := name or phrases.noun(request):
        fields["what"] = what
    if plural := phrases.plural(request):
        fields["plural"] = plural
    if name:
        fields["device"] = name
    if states := phrases.table("state_words").get(fields.get("state", "")):
        fields["state"] = states
    for place in _places(request, said, phrases):
        yield from filled(phrases.table("sentences").get(request.intent, []), fields | place)


def _places(request: Request, said: str, phrases: Phrases) -> Iterator[dict[str, str]]:
    """The place with each preposition, and first with the one that the speaker used."""
    if request.place is None:
        yield {"place": ""}
        return
    place = str(request.place)
    words = phrases.table("words")
    prepositions = words["prepositions"]
    if words["before_feminine"] and _is_feminine(place, phrases.language):
        prepositions = words["before_feminine"]
    for preposition in sorted(prepositions, key=lambda each: not _was_said(each, place, said)):
        yield {"place": f"{preposition} {place}"}


def _is_feminine(place: str, language: str) -> bool:
    """Home Assistant does not know an area's gender, and "im Küche" would be shown to the user."""
    forms = [
        form for word in place.lower().split() for form in load_lexicon(language).analyse(word)
    ]
    nouns = [form for form in forms if form.kind == "noun"]
    return bool(nouns) and "fem" in min(nouns, key=lambda form: form.cost).category


def _was_said(preposition: str, place: str, said: str) -> bool:
    return bool(re.search(rf"\b{preposition} {re.escape(place[:3])}", said, re.IGNORECASE))

"""German sound rules: what happens where parts of a word meet, and in running speech."""

import re

from hybrid.acoustic._phones import PHONE_SETS, Pronunciation

MAX_VARIANTS = 4

VOWELS = frozenset(phone for phone in PHONE_SETS["de"] if phone[0] in "aEeIiOoUu92Yy@6")

_DEVOICED = {"b": "p", "d": "t", "g": "k", "v": "f", "z": "s", "Z": "S"}
_VOICED_BY_LETTER = {("b", "p"): "b", ("d", "t"): "d", ("g", "k"): "g", ("v", "f"): "v"}
_BEFORE_VOICED_S = frozenset(("l", "m", "n", "6", *(vowel for vowel in VOWELS if len(vowel) > 1)))
_MERGED = {("t", "s"): "ts", ("t", "ts"): "ts", ("ts", "s"): "ts"}
_MAY_DOUBLE = frozenset(("a", "a:", "e:", "i:", "o:", "u:"))


def join(*parts: Pronunciation) -> Pronunciation:
    """The parts in a row, with no doubled phone and with t + s as the affricate at the joins."""
    phones: Pronunciation = ()
    for part in parts:
        if phones and part:
            last, first = phones[-1], part[0]
            if (last, first) in _MERGED:
                phones, part = (*phones[:-1], _MERGED[last, first]), part[1:]
            elif last == first and last not in _MAY_DOUBLE:
                part = part[1:]
        phones += part
    return phones


def in_coda(spelling: str, phones: Pronunciation) -> Pronunciation:
    """A stem with no vowel after it: final devoicing, vocalised r, and -ig as in ich."""
    last = phones[-1] if phones else ""
    if last == "r":
        return (*phones[: -2 if phones[-2:] == ("@", "r") else -1], "6")
    if last not in _DEVOICED:
        return phones
    is_ig = phones[-2:] == ("I", "g") and spelling.endswith("ig")
    return (*phones[:-1], "C" if is_ig else _DEVOICED[last])


def before_vowel(spelling: str, phones: Pronunciation) -> Pronunciation:
    """The likeliest inverse of `in_coda`, judged by the spelling."""
    if len(phones) < 2:
        return phones
    *front, previous, last = phones
    if last == "6":
        has_schwa = previous not in VOWELS or spelling.endswith(("auer", "eier", "euer", "äuer"))
        return (*front, previous, "@", "r") if has_schwa else (*front, previous, "r")
    if last == "C" and spelling.endswith("ig"):
        last = "g"
    elif last == "s" and spelling[-1] == "s" and previous in _BEFORE_VOICED_S:
        last = "z"
    return (*front, previous, _VOICED_BY_LETTER.get((spelling[-1:], last), last))


def add_ending(spelling: str, stem: Pronunciation, ending: Pronunciation) -> Pronunciation:
    """The phones of a stem, given as before a vowel, and then those of an ending."""
    return join(stem if ending and ending[0] in VOWELS else in_coda(spelling, stem), ending)


def _rules(*rules: tuple[str, str]) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), replacement) for pattern, replacement in rules]


# The rules see the phones with a space on either side of each.
_CODA = r"(?= (?:$|[^aEeIiOoUu92Yy@6]))"
_WITHOUT_SCHWA = _rules(
    (rf"(?<= [pb]) @ n{_CODA}", " m"),  # haben, Lippen
    (rf"(?<= [kg]) @ n{_CODA}", " N"),  # sagen, backen
    (rf"(?<= [mnN]) @ n{_CODA}", ""),  # kommen, können, singen
    (rf"(?<=[:IUY]) r @ n{_CODA}", " 6 n"),  # fahren
    (rf"(?<! r)(?<! j) @ n{_CODA}", " n"),  # laufen, gehen
    (rf"(?<= [pbtdkgfsvzSCx]) @ l{_CODA}", " l"),  # Mittel
    (r"(?<= n) @ m $", " m "),  # einem
    (r" n m $", " m "),
)
_CONSONANTAL_R = _rules((r"(?<= [aEIOU9Y]) 6(?! r)", " r"))
_LONG_A_FOR_AR = _rules((r" a:? 6 ", " a: "))
_LONG_E_FOR_AE = _rules((r" E: ", " e: "))
_SOUTHERN_IG = _rules((r" I C( s t| t| s)? $", r" I k\1 "))
_SPELLED_IG = re.compile("ig(st|t|s)?$")


def running_speech(word: str, listed: tuple[Pronunciation, ...]) -> tuple[Pronunciation, ...]:
    """The `listed` pronunciations of `word`, then what the rules make of the first."""
    canonical = f" {' '.join(listed[0])} "
    variations = [_WITHOUT_SCHWA, _CONSONANTAL_R, _LONG_A_FOR_AR, _LONG_E_FOR_AE]
    if _SPELLED_IG.search(word):
        variations.insert(1, _SOUTHERN_IG)
    variants = dict.fromkeys(listed)
    for rules in variations:
        spoken = canonical
        for pattern, replacement in rules:
            spoken = pattern.sub(replacement, spoken)
        if spoken != canonical and len(variants) < MAX_VARIANTS:
            variants[join(*zip(spoken.split(), strict=True))] = None
    return tuple(variants)

"""Japanese kana as phones. A long vowel is the vowel twice."""

import unicodedata

from hybrid.acoustic._phones import Pronunciation

_VOWELS = ("a", "i", "u", "e", "o")
_ROWS = {
    "": "あいうえお",
    "k": "かきくけこ",
    "g": "がぎぐげご",
    "s": "さしすせそ",
    "z": "ざじずぜぞ",
    "t": "たちつてと",
    "d": "だぢづでど",
    "n": "なにぬねの",
    "h": "はひふへほ",
    "b": "ばびぶべぼ",
    "p": "ぱぴぷぺぽ",
    "m": "まみむめも",
    "r": "らりるれろ",
}
_IRREGULAR = (
    "し sh i,じ zh i,ち ch i,ぢ zh i,つ ts u,づ z u,や j a,ゆ j u,よ j o,わ w a,ゐ i,ゑ e,を o,"
    "ゔ b u,ん N,っ Q"
)
_MORAE = {
    kana: (*consonant.split(), vowel)
    for consonant, row in _ROWS.items()
    for kana, vowel in zip(row, _VOWELS, strict=True)
} | {mora[0]: tuple(mora.split()[1:]) for mora in _IRREGULAR.split(",")}
_SMALL_GLIDES = {"ゃ": "a", "ゅ": "u", "ょ": "o"}
# One spelling for each syllable that native words have.
SYLLABLES = (
    *(kana for kana in _MORAE if kana not in "ぢづゐゑをゔ"),
    *(kana + glide for kana in "きぎしじちにひびぴみり" for glide in _SMALL_GLIDES),
)
_SMALL_VOWELS = dict(zip("ぁぃぅぇぉ", _VOWELS, strict=True))
_KATAKANA_TO_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_LENGTHENED = {("o", "u"): "o", ("e", "i"): "e"}


def kana_pronunciations(word: str) -> tuple[Pronunciation, ...]:
    """With おう and えい as long vowels, then as spelled. Nothing if `word` is not all kana."""
    spelled = _spell(unicodedata.normalize("NFKC", word).translate(_KATAKANA_TO_HIRAGANA))
    if not spelled:
        return ()
    spoken = spelled[:1]
    for phone in spelled[1:]:
        spoken.append(_LENGTHENED.get((spoken[-1], phone), phone))
    return tuple(dict.fromkeys((tuple(spoken), tuple(spelled))))


def _spell(hiragana: str) -> list[str]:
    phones: list[str] = []
    for kana in hiragana:
        if kana in _MORAE:
            phones += _MORAE[kana]
        elif not phones:
            return []
        elif kana == "ー":
            phones.append(phones[-1])
        elif kana in _SMALL_GLIDES:
            phones.pop()
            if not phones or phones[-1] not in ("sh", "zh", "ch"):
                phones.append("j")
            phones.append(_SMALL_GLIDES[kana])
        elif kana in _SMALL_VOWELS:
            follows_consonant = len(phones) > 1 and phones[-2] not in _VOWELS
            if follows_consonant and phones[-1] != _SMALL_VOWELS[kana]:
                phones.pop()
            elif not follows_consonant and phones[-1] == "u":
                phones[-1] = "w"
            phones.append(_SMALL_VOWELS[kana])
        else:
            return []
    return phones

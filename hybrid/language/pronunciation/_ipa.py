"""From the IPA of Wiktionary and espeak-ng to the phone sets."""

import re
import unicodedata

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.pronunciation._espeak import transcribe
from hybrid.language.pronunciation._phonology import in_coda, join


def _table(pairs: str) -> dict[str, Pronunciation]:
    entries = (pair.split("=") for pair in pairs.split())
    return {unicodedata.normalize("NFD", ipa): tuple(phones.split(",")) for ipa, phones in entries}


# Short tense vowels count as the long ones, and foreign sounds as their nearest German ones.
_GERMAN = _table("""
    a=a aː=a: ɑ=a ɑː=a: ʌ=a ɛ=E æ=E ɛː=E: e=e: ɪ=I i=i: ɔ=O ɒ=O ɔː=o: o=o: ʊ=U u=u: œ=9 œː=2: ø=2:
    ʏ=Y y=y: ə=@ ɐ=6 ɜ=6 ɜː=2:,6 aɪ̯=aI aɪ=aI aʊ̯=aU aʊ=aU ɔɪ̯=OY ɔɪ=OY ɔʏ̯=OY ɔʏ=OY ɔø=OY ai̯=aI au̯=aU
    ɛɪ̯=e: eɪ̯=e: eɪ=e: ɔʊ̯=o: oʊ̯=o: oʊ=o: əʊ̯=o: əʊ=o: i̯=j ɪ̯=j y̯=j ʊɐ=U,6 ??=U,6
    ɑ̃=a,N ã=a,N ɔ̃=O,N õ=O,N ɛ̃=E,N ẽ=E,N œ̃=9,N n̩=@,n l̩=@,l m̩=@,m ŋ̍=@,n ŋ̩=@,n
    p=p b=b t=t d=d k=k c=k ɡ=g g=g f=f v=v w=v s=s θ=s z=z ð=z ʃ=S ʒ=Z ç=C x=x χ=x h=h
    m=m n=n ŋ=N l=l ʁ=r j=j
""")
_ENGLISH = _table("""
    ɑ=AA ɒ=AA æ=AE a=AE ʌ=AH ɔ=AO o=AO aʊ=AW ə=AX ɐ=AX aɪ=AY ɛ=EH e=EH ɜ=ER ɚ=ER ɜːɹ=ER ɚɹ=ER eɪ=EY
    ɪ=IH ᵻ=IH i=IY oʊ=OW ɔɪ=OY ʊ=UH u=UW n̩=AX,N b=B tʃ=CH d=D ð=DH f=F ɡ=G h=HH dʒ=JH k=K x=K l=L
    ɬ=L m=M n=N ŋ=NG p=P ɹ=R r=R s=S ʃ=SH t=T ɾ=T ʔ=T θ=TH v=V w=W j=Y z=Z ʒ=ZH
""")


def _symbols(table: dict[str, Pronunciation]) -> re.Pattern[str]:
    return re.compile("|".join(map(re.escape, sorted(table, key=len, reverse=True))))


_GERMAN_SYMBOL = _symbols(_GERMAN)
_ENGLISH_SYMBOL = _symbols(_ENGLISH)
_VOWELS = "aɑʌɛæeɪiɔɒoʊuœøʏyəɐɜ"
_ANY_R = re.compile("[rɾɹʀ]")
_CODA_R = re.compile(f"(?:ə|(?<=[{_VOWELS}ː̯]))ʁ(?![ˈˌ]?[{_VOWELS}]|[ln]̩)")


def german_phones(ipa: str) -> Pronunciation:
    """Without stress and glottal stop, and with every r after the vowel of its syllable as `6`."""
    ipa = _CODA_R.sub("ɐ", _ANY_R.sub("ʁ", unicodedata.normalize("NFD", ipa)))
    return join(*map(_GERMAN.__getitem__, _GERMAN_SYMBOL.findall(ipa)))


def guess_german(word: str) -> Pronunciation:
    """What espeak-ng makes of a word, with a German ending even where it reads it as English."""
    phones = german_phones(transcribe(word, "de"))
    if word.endswith("er") and phones[-1:] == ("@",):
        return (*phones[:-1], "6")
    return in_coda(word, phones)


def guess_english(word: str) -> Pronunciation:
    return english_phones(transcribe(word, "en-us"))


def english_phones(ipa: str) -> Pronunciation:
    return tuple(phone for symbol in _ENGLISH_SYMBOL.findall(ipa) for phone in _ENGLISH[symbol])

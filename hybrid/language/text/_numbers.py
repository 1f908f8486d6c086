"""Numbers written out as they are spoken."""

_GERMAN_SMALL = (
    *("null", "eins", "zwei", "drei", "vier", "fünf", "sechs", "sieben", "acht", "neun", "zehn"),
    *("elf", "zwölf", "dreizehn", "vierzehn", "fünfzehn", "sechzehn", "siebzehn", "achtzehn"),
    "neunzehn",
)
_GERMAN_TENS = (
    *("", "", "zwanzig", "dreißig", "vierzig", "fünfzig", "sechzig", "siebzig", "achtzig"),
    "neunzig",
)
_ENGLISH_SMALL = (
    *("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"),
    *("eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen"),
    "nineteen",
)
_ENGLISH_TENS = (
    *("", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"),
)
_MAX_DIGITS = 9


def number_words(number: int, language: str) -> list[str]:
    """The German or English words for a whole number from 0 to 999,999,999."""
    return (_german if language == "de" else _english)(number).split()


def spell_digits(digits: str, language: str) -> list[str]:
    """The words for a string of digits: a year, a number, or else digit by digit."""
    spell = _german if language == "de" else _english
    if len(digits) > _MAX_DIGITS or digits.startswith("0"):
        return [spell(int(digit)) for digit in digits]
    number = int(digits)
    century, year = divmod(number, 100)
    if not 11 <= century <= 19:
        return number_words(number, language)
    if language == "de":
        return [f"{spell(century)}hundert{spell(year) if year else ''}"]
    rest = "hundred" if year == 0 else f"oh {spell(year)}" if year < 10 else spell(year)
    return f"{spell(century)} {rest}".split()


def _german(number: int) -> str:
    if number < 20:
        return _GERMAN_SMALL[number]
    if number < 100:
        tens, units = divmod(number, 10)
        return (f"{_german_factor(units)}und" if units else "") + _GERMAN_TENS[tens]
    size = 100 if number < 1000 else 1000 if number < 10**6 else 10**6
    factor, rest = divmod(number, size)
    if size == 10**6:
        head = "eine million " if factor == 1 else f"{_german_factor(factor)} millionen "
    else:
        head = _german_factor(factor) + ("hundert" if size == 100 else "tausend")
    return head + (_german(rest) if rest else "")


def _german_factor(number: int) -> str:
    word = _german(number)
    return word[:-1] if word.endswith("eins") else word


def _english(number: int) -> str:
    if number < 20:
        return _ENGLISH_SMALL[number]
    if number < 100:
        head, rest = _ENGLISH_TENS[number // 10], number % 10
    else:
        size, name = next(
            scale
            for scale in ((10**6, "million"), (1000, "thousand"), (100, "hundred"))
            if number >= scale[0]
        )
        head, rest = f"{_english(number // size)} {name}", number % size
    return f"{head} {_english(rest)}" if rest else head

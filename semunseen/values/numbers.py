"""One spelling for each number: "1,200", "1200.0" and "twelve hundred" are all "1200"."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction

_CARDINALS = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety"
)
_ORDINALS = (
    "zeroth first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth thirtieth fortieth fiftieth "
    "sixtieth seventieth eightieth ninetieth"
)
_SMALL = {
    word: value
    for names in (_CARDINALS, _ORDINALS)
    for word, value in zip(names.split(), [*range(20), *range(20, 100, 10)], strict=True)
} | {"twice": 2}
SCALES = {
    "dozen": 12,
    "hundred": 100,
    "thousand": 10**3,
    "million": 10**6,
    "billion": 10**9,
    "trillion": 10**12,
}
NUMBER_WORDS = frozenset(_SMALL | SCALES)
_ROMAN = "ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi xxii xxiii"
# V and X alone are as often letters.
ROMAN = {numeral: str(value) for value, numeral in enumerate(_ROMAN.split(), 2) if len(numeral) > 1}
_DECIMAL = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?")
_IN_DIGITS = re.compile(
    r"[-+]?(?:(?:0|[1-9]\d*|[1-9]\d{0,2}(?:([, '])\d{3})(?:\1\d{3})*"
    r"|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?|\.\d+)"
)
_CONTINENTAL = re.compile(r"-?(?:[1-9]\d{0,2}(?:\.\d{3})+,\d+|0,\d{3,})")
_ORDINAL = re.compile(r"([1-9]\d*)(?:st|nd|rd|th)")
# What a whole is cut into, as in "two thirds".
PARTS = {
    name: parts
    for word, parts in {**{word: _SMALL[word] for word in _ORDINALS.split()[3:]}, "quarter": 4}.items()
    for name in (word, word + "s")
} | {"half": 2, "halves": 2, "hundredth": 100, "hundredths": 100, "thousandth": 1000, "thousandths": 1000}


def read_number(text: str) -> Fraction | None:
    """The number that the whole of a short text is, in digits or in words."""
    if _IN_DIGITS.fullmatch(text):
        return Fraction(re.sub("[, ']", "", text))
    if _CONTINENTAL.fullmatch(text):
        return Fraction(text.replace(".", "").replace(",", "."))
    if ordinal := _ORDINAL.fullmatch(text):
        return Fraction(ordinal[1])
    words = re.split(r",? |(?<=[a-z])-", text.lower())
    if words[0] in ("minus", "negative"):
        number = _in_words(words[1:])
        return None if number is None else -number
    return _in_words(words)


def _in_words(words: list[str]) -> Fraction | None:
    if words[:1] == ["a"] and words[1:] and (words[1] in SCALES or words[1] in PARTS):
        words = ["one", *words[1:]]
    if words == ["half"]:
        return Fraction(1, 2)
    # "Twenty fifth" is an ordinal, and "two fifths" and "one fifth" are fractions.
    if len(words) > 1 and words[-1] in PARTS and (words[-1][-1] == "s" or words[-2] in ("one", "a")):
        mixed = words[-3:-2] == ["and"]
        whole = _whole(words[:-3]) if mixed else Fraction(0)
        count = _whole(["one" if word == "a" else word for word in words[-2 if mixed else 0 : -1]])
        return None if whole is None or count is None else whole + count / PARTS[words[-1]]
    if "point" in words:
        at = words.index("point")
        whole, digits = _whole(words[:at]), [_SMALL.get(word, 10) for word in words[at + 1 :]]
        if whole is None or max(digits, default=10) > 9:
            return None
        return whole + Fraction("0." + "".join(map(str, digits)))
    return _whole(words)


def _whole(words: list[str]) -> Fraction | None:
    if not words or not (words[0] in NUMBER_WORDS or _DECIMAL.fullmatch(words[0])):
        return None
    # 007 is a code, and an ordinal ends a number.
    if re.match(r"-?0\d", words[0]) or any(word in _ORDINALS.split() for word in words[:-1]):
        return None
    value, end = _read([(word, word) for word in words], 0)
    return Fraction(value) if end == len(words) else None


def plain_number(token: str) -> str:
    """A number in digits without its separators, currency, ordinal ending and idle zeros."""
    digits = re.sub(r"[^\d.-]", "", token)
    try:
        return _written(Decimal(digits))
    except InvalidOperation:
        return digits


def _written(value: Decimal) -> str:
    text = f"{value:f}" if value else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def in_digits(words: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Replace each number in words, and each like "2.5 million", by one term in digits."""
    merged = []
    position = 0
    while position < len(words):
        term = words[position][0]
        scaled = position + 1 < len(words) and words[position + 1][0] in SCALES
        if term in NUMBER_WORDS or (scaled and _DECIMAL.fullmatch(term)):
            value, end = _read(words, position)
            merged.append((_written(value), words[position][1]))
            position = end
        else:
            merged.append(words[position])
            position += 1
    return merged


def _read(words: list[tuple[str, str]], start: int) -> tuple[Decimal, int]:
    """The number that starts at `start`, and where it ends."""
    first = words[start][0]
    total, group = Decimal(0), Decimal(1 if first in SCALES else _SMALL.get(first, first))
    # How large a number may still be added: under 10 after "twenty", under 100 after "hundred".
    room = 10 if _SMALL.get(first, 0) >= 20 else 0
    end = start if first in SCALES else start + 1
    for position in range(end, min(len(words), start + 24)):
        word, spelling = words[position]
        if word in SCALES and group:
            group, room = group * SCALES[word], 100
            if SCALES[word] > 100:
                total, group = total + group, Decimal(0)
        elif _SMALL.get(word, room) < room:
            group, room = group + _SMALL[word], 10 if _SMALL[word] >= 20 else 0
        elif spelling == "and" and room == 100:
            continue
        else:
            break
        end = position + 1
    return total + group, end

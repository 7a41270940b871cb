"""Read a whole answer as a value."""

import re
from collections.abc import Hashable
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from semunseen.text import canonical
from semunseen.values.arithmetic import roundings
from semunseen.values.dates import MONTH_NAMES, read_date
from semunseen.values.expressions import NAMES
from semunseen.values.notation import plain, same_signs, unfenced
from semunseen.values.numbers import NUMBER_WORDS, PARTS
from semunseen.values.objects import read_json
from semunseen.values.structures import read_maths
from semunseen.values.units import unit_names
from semunseen.values.value import MATHS, TooLarge, Unreadable, Value, compare

MAX_LENGTH = 400  # of any value but JSON

_UNADORNED = re.compile(r"[A-Za-z0-9][A-Za-z0-9 .'-]*(?<![ .'])\.?")
_LONG_WORD = re.compile(r"[a-z]{4,}")
_MAY_COUNT = re.compile(r"(?:[\d.]+|[A-Za-z-]+)[ -][a-z\d -]+\.?$")
_OTHER_WORDS = (
    "option choice minus negative point square squared cubic cubed celsius centigrade fahrenheit "
    "monday tuesday wednesday thursday friday saturday sunday"
)
_LETTER = re.compile(r"(?i:(?:option|choice) )?(?:[(\[] ?([A-Za-z]) ?[)\]]|([A-Za-z])[):]?)")
_CODE = re.compile(r"[vV]\d+(?:\.\d+)+|\d+(?:\.\d+){2,}|0\d+")
_POLAR = {"yes": "yes or no", "no": "yes or no", "true": "true or false", "false": "true or false"}
_MATHS_SIGN = re.compile(r"[\d\\^+=<>≤≥π∞∅√±/|]|\b[a-z]\b")
# Most sentences have one of these words, and need no parsing.
_PROSE = re.compile(r"\b(?:the|is|was|were|are|has|of|on|by|to|it|for|with|from) ")
_MATHS_WORDS = frozenset((*NUMBER_WORDS, *PARTS, "pi", "infinity"))
_FIRST_WORD = re.compile(r"(?:(?:minus|negative|a) )?([a-z]*)")
_ITEMS = re.compile(r"[,;]? (?:and|&) |[,;] ?")
_BULLET = re.compile(r"(?m)^[ \t]*[-*•] +")
_MAX_WORDS = 3  # of an item: what is longer is a clause
# A prefix or a symbol whose case gives the size: mW and MW, Mb and MB.
_CASED_UNIT = re.compile(r"\d ?([mM](?:[WVAJNΩgmsL]|Wh|Hz|Pa|eV)|[kKMGT][bB](?:ps)?)\b")

_DEPENDS_ON_QUESTION = re.compile(r"[,;&\n，、]| and |\.\d|0(?<!\d0)\d")
_ASKS_ORDER = re.compile(
    r"\b(?:order(?! to\b)|ordered|sort(?! of\b)|sorted|rank|arrange|sequence|respectively|coordinates?"
    r"|chronological\w*|alphabetical\w*|ascending|descending|reverse|steps|(?:est|least|first) to)\b|est to\b"
)
_ASKS_VERSION = re.compile(r"\b(?:which|what|latest|newest)\b[^.?]{0,40}\b(?:version|release)\b")
_ASKS_NUMBER = re.compile(r"\b(?:how m(?:any|uch)|compute|calculate|remainder)\b|\$")


class _Asked(NamedTuple):
    """What a question says of how its answers are to be read."""

    order: bool
    version: bool
    number: bool


def same_value(first: str, second: str, question: str = "") -> bool | None:
    """True for the same value, False for two values that differ, and None where only a judge can tell."""
    return compare(read_value(first, question), read_value(second, question))


def read_value(text: str, question: str = "") -> Value:
    """The value of an answer. What is no value, or is past the bounds on work, is read as text.

    The `question` tells whether a list's order counts, whether 3.10 is a version, and whether 025 is 25.
    """
    if len(text) > MAX_LENGTH:
        return read_json(unfenced(text)) or _as_text(same_signs(text))
    if text.isdecimal() and text[0] != "0" and text.isascii():
        return Value(MATHS, int(text))
    if _is_only_words(text):
        return _as_text(text)
    return _read(text, _asked(question if _DEPENDS_ON_QUESTION.search(text) else ""))


def items_of(text: str) -> list[str]:
    """The items of a list of names or short phrases; none if it is no such list."""
    items = _ITEMS.split(text)
    short = len(items) > 1 and all(0 < len(item.split()) <= _MAX_WORDS for item in items)
    return [canonical(plain(item)) for item in items] if short else []


def _is_only_words(text: str) -> bool:
    """A quick test for most short answers: they need no cleaning, and have a word that no value has."""
    if not _UNADORNED.fullmatch(text) or " and " in text:
        return False
    if (text[0].isdecimal() or _first_word(text) in _MATHS_WORDS) and _MAY_COUNT.match(text):
        return False
    return not _vocabulary().issuperset(_LONG_WORD.findall(text.lower()))


def _first_word(text: str) -> str:
    found = _FIRST_WORD.match(text.lower())
    return found[1] if found else ""


@cache
def _vocabulary() -> frozenset[str]:
    return frozenset((*_MATHS_WORDS, *_POLAR, *_OTHER_WORDS.split(), *MONTH_NAMES, *NAMES, *unit_names()))


@lru_cache(maxsize=64)
def _asked(question: str) -> _Asked:
    question = question.lower()
    return _Asked(*(bool(asks.search(question)) for asks in (_ASKS_ORDER, _ASKS_VERSION, _ASKS_NUMBER)))


@lru_cache(maxsize=2**14)
def _read(text: str, asked: _Asked) -> Value:
    if value := read_json(unfenced(text).strip("`")):
        return value
    if len(_BULLET.findall(text)) == text.strip().count("\n") + 1 > 1:
        text = _BULLET.sub("", text.strip()).replace("\n", "; ")
    text = plain(text)
    folded = text.lower()
    if letter := _LETTER.fullmatch(text):
        return Value("letter", (letter[1] or letter[2]).upper())
    if folded in _POLAR:
        return Value(_POLAR[folded], folded)
    is_maths = _MATHS_SIGN.search(text) or _first_word(text) in _MATHS_WORDS
    if is_maths and (value := read_date(text) or _code(text, asked) or _maths(text, asked)):
        return value
    items = items_of(text)
    if items and all(len(item) == 1 and item.isascii() and item.isalpha() for item in items):
        return Value("letter", tuple(items if asked.order else sorted(items)))
    # Items that repeat, as in "yes, no, yes", answer one thing each.
    if items and not asked.order and len(set(items)) == len(items) and not re.search(r"\d,\d|[()]", text):
        return _as_text(text, frozenset(items))
    return _as_text(text, tuple(items))


def _code(text: str, asked: _Asked) -> Value | None:
    """Digits that name a thing: 007 is not 7, nor is version 3.10 version 3.1."""
    if asked.number and text.isdecimal():
        return read_maths(text.lstrip("0") or "0")
    if _CODE.fullmatch(text) or (asked.version and re.fullmatch(r"\d+\.\d+", text)):
        return Value("code", re.sub(r"^[vV]|(?<=\.\d)\.0$", "", text))
    return None


def _maths(text: str, asked: _Asked) -> Value | None:
    if _PROSE.search(text.lower()):
        return None
    try:
        value = read_maths(text, ordered=asked.order)
    except TooLarge:
        return Value(None, ("large", text.replace(" ", "")), label="too large")
    except Unreadable:
        return None
    if re.fullmatch(r"-?\d+,\d\d?", text):  # a decimal comma, or two numbers
        return Value(MATHS, Fraction(text.replace(",", ".")), (*value.bare, value.key), "noun")
    return value if value.bare else value._replace(bare=roundings(value.key))


def _as_text(text: str, items: Hashable = None) -> Value:
    units = _CASED_UNIT.findall(text)
    return Value(None, (items or canonical(text), *sorted(units)) if units else items or canonical(text))

"""A number or an expression, with its unit, its currency or the things that it counts."""

import re
from collections.abc import Hashable
from fractions import Fraction

from semunseen.values.arithmetic import Number, add, key_of, multiply
from semunseen.values.expressions import evaluate
from semunseen.values.numbers import NUMBER_WORDS, PARTS, SCALES, read_number
from semunseen.values.units import Unit, read_unit
from semunseen.values.value import MATHS, Unreadable, Value

_PRICE = re.compile(r"(-?) ?(US\$|[$€£¥₹]|(?:USD|EUR|GBP|JPY|INR|Rs)\b\.?) ?(.+)")
_SHORT_SCALES = {"k": 10**3, "m": 10**6, "mn": 10**6, "b": 10**9, "bn": 10**9}
_SCALED = re.compile(rf"(?i)(.*[\d}}]) ?({'|'.join((*SCALES, *_SHORT_SCALES))})")
_BASE = re.compile(r"([1-9]\d*)_\{?(\d\d?)\}?")
# Where a unit may start. Straight after a digit most single letters are variables, and 1990s is a decade.
_UNIT_STARTS = re.compile(
    r"(?<=\S)[ -](?=[^\W\d]|[%‰°$€£¥¢])|(?<=[\d}π)])(?=[%‰°$€£¥¢]|[^\W\d]{2}|[ghmJLNVW]\b|(?<!\d0)s\b)"
)
_COUNTED = re.compile(r"(?:[a-z]{3,} )?(?:[a-z]{2,}[^\Wsui]s|people|children|men|women|fish|sheep|teeth)")
_NOT_COUNTED = frozenset((*NUMBER_WORDS, *PARTS, "and", "plus", "minus", "times", "less", "more", "fewer"))
# Words that are not always this unit: pounds are also money, and degrees are also Celsius.
_VAGUE = ("pound", "pounds", "degree", "degrees", "°")
_PART = re.compile(r"(\d+(?:\.\d+)?) ?([A-Za-z]+),? ?(?:and )?")


def read_quantity(text: str) -> Value:
    """Raises `Unreadable` for anything else."""
    if (number := read_number(text)) is not None:
        return Value(MATHS, number)
    if based := _BASE.fullmatch(text):
        return Value(MATHS, ("base", *based.groups()), (Fraction(based[1]),), "unit")
    if price := _PRICE.fullmatch(text):
        return _price(*price.groups())
    if (total := _mixed_units(text)) is not None:
        return total
    for start in list(_UNIT_STARTS.finditer(text))[-6:]:
        name = text[start.end() :].removesuffix(" old")
        if name == "°" and re.search("sin|cos|tan|cot|sec|csc", text):
            break
        unit, counted = read_unit(name), _is_counted(name + "s" * (text[: start.start()] in ("1", "one")))
        if (unit or counted) and (amount := _amount(text[: start.start()])) is not None:
            key = _measured(amount, unit) if unit else (key_of(amount), name.removesuffix("s"))
            return Value(MATHS, key, (key_of(amount),), "unit" if unit and name not in _VAGUE else "noun")
    if (amount := _scaled(text, ("k",))) is not None:
        return Value(MATHS, key_of(amount))
    return Value(MATHS, expression_key(evaluate(text)))


def expression_key(values: tuple[Number, ...]) -> Hashable:
    return key_of(values[0]) if len(values) == 1 else ("expression", *map(key_of, values))


def _is_counted(name: str) -> bool:
    if not _COUNTED.fullmatch(name):
        return False
    return name == "times" or _NOT_COUNTED.isdisjoint((*name.split(), *name.removesuffix("s").split()))


def _amount(text: str) -> Number | None:
    if (number := read_number(text)) is not None:
        return number
    if (number := _scaled(text, ())) is not None:
        return number
    try:
        values = evaluate(text)
    except Unreadable:
        return None
    return values[0] if len(values) == 1 else None


def _scaled(text: str, short: tuple[str, ...]) -> Number | None:
    """Such as "1 1/2 million", or "5k" if k is among the `short` scales that may stand here."""
    if not (scaled := _SCALED.fullmatch(text)):
        return None
    scale = SCALES.get(scaled[2].lower()) or (scaled[2] in short and _SHORT_SCALES[scaled[2].lower()])
    amount = _amount(scaled[1]) if scale else None
    return None if amount is None else multiply(amount, Fraction(scale))


def _price(sign: str, currency: str, text: str) -> Value:
    text = re.sub(r" (?:dollars?|USD)$", "", text)
    amount = _scaled(text, (*_SHORT_SCALES, "K", "M", "B"))
    amount, unit = _amount(text) if amount is None else amount, read_unit(currency)
    if amount is None or unit is None:
        raise Unreadable
    amount = -amount if sign else amount
    return Value(MATHS, _measured(amount, unit), (key_of(amount),), "unit")


def _mixed_units(text: str) -> Value | None:
    """Such as "1 hour and 30 minutes": units of one kind, each smaller than the last."""
    parts = list(_PART.finditer(text)) if text[:1].isdecimal() else []
    if len(parts) < 2 or "".join(part[0] for part in parts) != text:
        return None
    units = [unit for part in parts if (unit := read_unit(part[2]))]
    scales = [unit.scale for unit in units]
    if len({unit.dimensions for unit in units}) != 1 or len(units) < len(parts):
        return None
    if scales != sorted(set(scales), reverse=True):
        return None
    total = sum(Fraction(part[1]) * scale for part, scale in zip(parts, scales, strict=True))
    return Value(MATHS, (total, units[0].dimensions))


def _measured(amount: Number, unit: Unit) -> Hashable:
    size = key_of(add(multiply(amount, unit.scale), unit.offset))
    return (size, unit.dimensions) if unit.dimensions else size

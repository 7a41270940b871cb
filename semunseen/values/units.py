"""The common units, each as a multiple of base units. Letter case counts where it can: mW is not MW."""

import re
from collections import Counter
from fractions import Fraction
from functools import cache
from typing import NamedTuple


class Unit(NamedTuple):
    scale: Fraction
    dimensions: frozenset[tuple[str, int]]
    offset: Fraction = Fraction(0)


# "symbols: names = definition", from earlier lines. A star lets the metric prefixes go before it.
_TABLE = """
*m: meter metre; *g: gram gramme; *s: second sec; *A: ampere amp; *mol: mole; K: kelvin; *b bit: bit
*B: byte = 8 b; KB: = 1 kB; KiB: = 1024 B; MiB: = 1024 KiB; GiB: = 1024 MiB; TiB: = 1024 GiB; *bps: = 1 b/s
min mins: minute = 60 s; h hr hrs: hour = 60 min; : day = 24 h; wk: week = 7 day; : month
yr yrs: year = 12 month; : decade = 10 year; : century centuries = 100 year
in: inch inches = 2.54 cm; ft: foot feet = 12 in; yd: yard = 3 ft; mi: mile = 5280 ft; : micron = 1 μm
ha: hectare = 10000 m^2; : acre = 43560 ft^2; *L l: liter litre = 0.001 m^3; cc: = 1 mL
gal: gallon; qt: quart = 1/4 gal; : pint = 1/8 gal; mph: = 1 mi/h; kph kmh: = 1 km/h
lb lbs: pound = 453.59237 g; oz: ounce = 1/16 lb; : tonne = 1000 kg; : kilo = 1 kg; mcg: = 1 μg
*Hz: hertz = 1 s^-1; *N: newton = 1 kg m/s^2; *J: joule = 1 N m; *W: watt = 1 J/s; *Wh: = 1 W h
*Pa: pascal = 1 N/m^2; : bar = 100 kPa; atm: = 101325 Pa; *cal: calorie = 4.184 J; *V: volt = 1 W/A
*Ω: ohm = 1 V/A; *eV: electronvolt = 1.602176634e-19 J; mmHg:; psi:; rpm:; ° deg: degree
$ US$ USD: dollar; ¢: cent = 1/100 $; € EUR: euro; £ GBP:; : pence = 1/100 £; ¥ JPY: yen; ₹ INR Rs: rupee
mM: millimolar = 1 mmol/L; μM uM: micromolar = 1 μmol/L; nM: nanomolar = 1 nmol/L
%: percent pct = 1/100; ‰: = 1/1000; rad: radian = 1
"""
_PREFIXES = {
    **{("n", "nano"): -9, ("μ", "micro"): -6, ("u", "micro"): -6, ("m", "milli"): -3, ("c", "centi"): -2},
    **{("d", "deci"): -1, ("k", "kilo"): 3, ("M", "mega"): 6, ("G", "giga"): 9, ("T", "tera"): 12},
}
_KELVIN = frozenset({("K", 1)})
_CELSIUS = Unit(Fraction(1), _KELVIN, Fraction("273.15"))
_FAHRENHEIT = Unit(Fraction(5, 9), _KELVIN, Fraction("459.67") * 5 / 9)
_TEMPERATURE = re.compile(
    r"(?i)(?:° ?|deg(?:rees?)? )(c|f)|(?:° ?|degrees? )?(celsius|centigrade|fahrenheit)"
)
_FACTOR = re.compile(
    r"[ ·*]*(?P<per>/ ?|(?:per|an?) )?(?P<before>(?:square|sq\.?|cubic) )?(?P<name>[^\s\d/^·*.]+)\.?"
    r"(?: ?\^\{?(?P<power>-?\d)\}?|(?P<digit>[23])| (?P<after>squared|cubed))?"
)


def read_unit(text: str) -> Unit | None:
    """A unit such as "km", "square feet", "m/s^2" or "miles per hour"."""
    if scale := _TEMPERATURE.fullmatch(text):
        return _FAHRENHEIT if (scale[1] or scale[2])[0] in "fF" else _CELSIUS
    return _product(text.replace("per cent", "percent"), _known())


def unit_names() -> set[str]:
    return {name.lower() for name in _known()}


def _product(text: str, known: dict[str, Unit]) -> Unit | None:
    scale, position = Fraction(1), 0
    dimensions: Counter[str] = Counter()
    while position < len(text):
        if not (factor := _FACTOR.match(text, position)):
            return None
        name = factor["name"]
        if not (unit := known.get(name) or (known.get(name.lower()) if len(name) > 1 else None)):
            return None
        worded = {"s": 2, "c": 3}.get((factor["before"] or factor["after"] or " ")[0], 1)
        exponent = int(factor["power"] or factor["digit"] or worded) * (-1 if factor["per"] else 1)
        scale *= unit.scale**exponent
        dimensions.update({base: times * exponent for base, times in unit.dimensions})
        position = factor.end()
    return Unit(scale, frozenset(pair for pair in dimensions.items() if pair[1]))


@cache
def _known() -> dict[str, Unit]:
    known: dict[str, Unit] = {}
    for entry in re.split("[;\n]", _TABLE.strip()):
        spellings, _, definition = entry.partition("=")
        symbols, names = (part.split() for part in spellings.replace("*", "").split(":"))
        names += [name + "s" for name in names]
        unit = Unit(Fraction(1), frozenset({((symbols + names)[0], 1)}))
        if definition:
            times, _, product = definition.strip().partition(" ")
            defined = _product(product, known)
            assert defined, entry
            unit = defined._replace(scale=defined.scale * Fraction(times))
        known |= dict.fromkeys(symbols + names, unit)
        for (short, long), exponent in _PREFIXES.items() if "*" in spellings else ():
            scaled = unit._replace(scale=unit.scale * Fraction(10) ** exponent)
            if exponent > 0 or symbols[0][0] not in "bB":  # there is no fraction of a bit
                known |= {short + symbol: scaled for symbol in symbols} | {long + n: scaled for n in names}
    # "KM" and "kwh" can be only one unit, and "mw" can be two.
    by_letters: dict[str, set[Unit]] = {}
    for name, unit in known.items():
        by_letters.setdefault(name.lower(), set()).add(unit)
    sure = {name: units.pop() for name, units in by_letters.items() if len(units) == 1 and len(name) > 1}
    return sure | known

"""Dates and times of day."""

import re
from typing import NamedTuple

from semunseen.values.value import Value

_MONTHS = "january february march april may june july august september october november december"
MONTHS = _MONTHS.split()
MONTH_NAMES = {name: month for month in MONTHS for name in (month, month[:3])} | {"sept": "september"}
_IN_DIGITS = re.compile(
    r"(?<![\w./-])(?:(\d{4})([-/.])(\d\d?)\2(\d\d?)|(\d\d?)([-/.])(\d\d?)\6(\d{4}|(?<=/)\d\d))(?![\w/]|[-.]\d)"
)
_MAY_HOLD_DATE = re.compile(r"[-/.]\d\d?[-/.]\d")
_DAY, _MONTH = r"(\d\d?)(?:st|nd|rd|th)?", r"([a-z]{3,9})\.?"
_IN_WORDS = re.compile(
    rf"(?:on )?(?:[a-z]{{3,6}}day,? )?(?:the )?(?:{_DAY}\.?[ -](?:of )?)?{_MONTH}(?: (?:the )?{_DAY})?"
    r"(?:,?[ -](\d{4}))?"
)
_CLOCK = re.compile(r"([01]?\d|2[0-3])(?::([0-5]\d))?(?: ?([ap])\.?m\.?)?")


class Date(NamedTuple):
    year: str | None
    month: str
    day: str | None


def spell_out_dates(text: str, *, day_first: bool) -> str:
    """Write 1969-07-20 and 20/7/1969 as 20 july 1969. `day_first` decides 03/04/1921."""

    def spelt(date: re.Match[str]) -> str:
        year, month, day = date.group(1, 3, 4) if date[1] else date.group(8, 5, 7)
        if not date[1] and (int(month) > 12 or (day_first and int(day) <= 12)):
            month, day = day, month
        valid = 1 <= int(month) <= 12 and 1 <= int(day) <= 31
        return f"{int(day)} {MONTHS[int(month) - 1]} {year}" if valid else date[0]

    return _IN_DIGITS.sub(spelt, text) if _MAY_HOLD_DATE.search(text) else text


def read_date(text: str) -> Value | None:
    """Dates compare if they have the same parts. Those whose order is uncertain compare with each other."""
    if _IN_DIGITS.fullmatch(text):
        readings = [spell_out_dates(text, day_first=order) for order in (True, False)]
        if readings[0] != readings[1]:
            return Value(f"date of {len(readings[0].split()[-1])} digits", readings[0])
        text = readings[0]
    text = text.lower()
    if (date := _IN_WORDS.fullmatch(text)) and date[2] in MONTH_NAMES and not (date[1] and date[3]):
        day, year = date[1] or date[3], date[4]
        if day or year:
            kind = "date" if day and year else "day" if day else "month"
            return Value(kind, Date(year, MONTH_NAMES[date[2]], day and day.lstrip("0")))
    if (clock := _CLOCK.fullmatch(text)) and (clock[2] or clock[3]):
        hour, minute = int(clock[1]), int(clock[2] or 0)
        if not clock[3]:
            return Value("time", (hour, minute))
        # "5:00" may be either half of the day, and "17:00" only one.
        afternoon = clock[3] == "p"
        key = (hour % 12 + 12, minute) if afternoon and hour != 12 else (hour, minute, clock[3])
        return Value("time", key, ((hour, minute),), "unit")
    return None

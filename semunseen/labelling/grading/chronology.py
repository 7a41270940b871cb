"""The dates in a text, and whether two texts give the same one."""

from collections.abc import Sequence

from semunseen.labelling.grading.terms import BREAK
from semunseen.values.dates import MONTHS, Date


def dates(terms: Sequence[str]) -> list[Date]:
    """Each month that has a day or a year beside it, in either order."""
    terms = ["", *(term for term in terms if term and term != BREAK), "", ""]
    found = []
    for position, month in enumerate(terms):
        if month in MONTHS:
            before, after, next_after = terms[position - 1], terms[position + 1], terms[position + 2]
            day = after if _is_day(after) else before if _is_day(before) else None
            year = next_after if _is_day(after) else after
            if day or _is_year(year):
                found.append(Date(year if _is_year(year) else None, month, day))
    return found


def gives_date(gold: Date, answer: Sequence[str]) -> bool:
    """An answer may be less exact than the gold date, down to the year alone, but may not differ from it."""
    given = dates(answer)
    if any(_is_compatible(gold, date) for date in given):
        return True
    return gold.year in answer and all(date.year != gold.year for date in given)


def _is_compatible(one: Date, other: Date) -> bool:
    shared = [a == b for a, b in zip(one, other, strict=True) if a and b]
    return len(shared) > 1 and all(shared)


def _is_day(term: str) -> bool:
    return term.isdecimal() and len(term) <= 2 and 1 <= int(term) <= 31


def _is_year(term: str) -> bool:
    return term.isdecimal() and len(term) in (3, 4)

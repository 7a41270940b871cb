"""An answer reduced to a key, so that equal values are found by hashing and not pair by pair."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Literal, NamedTuple

MATHS = "maths"


class Value(NamedTuple):
    """Values with one `key` are the same, and other values of one `kind` differ. Mere text has no kind.

    `bare` holds the keys of what is left as its `label` is taken away: 5 km and then 5, for "x = 5 km".
    For 1/3 it holds the decimals that may stand for it.
    """

    kind: str | None
    key: Hashable
    bare: tuple[Hashable, ...] = ()
    label: Literal["unit", "name", "noun", "too large"] | None = None

    @property
    def barest(self) -> Hashable:
        return self.bare[-1] if self.bare else self.key

    def shortens(self, other: "Value") -> bool:
        """Whether this is `other` without a label. 50% has the key of 0.5, yet is not short for 0.5%."""
        is_share = self.label == "unit" and isinstance(self.key, Fraction)
        return self.key in other.bare and (not is_share or other.label == "name")


class Unreadable(Exception):
    """The text is not maths."""


class TooLarge(Unreadable):
    """The text is maths past the bounds on work."""


def compare(one: Value, other: Value) -> bool | None:
    """True for the same value, False for different ones, and None where only a judge can tell."""
    if one.kind != other.kind:
        return None
    if one.key == other.key or one.shortens(other) or other.shortens(one):
        return True
    if one.kind is None:
        return None
    # 5 km is not 5 miles, but 11 players may be 11 people.
    if one.barest == other.barest and (one.label != other.label or one.label == "noun"):
        return None
    return False

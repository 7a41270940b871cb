"""An answer reduced to a key, so that equal values are found by hashing and not pair by pair."""

from collections.abc import Hashable
from typing import NamedTuple

MATHS = "maths"


class Value(NamedTuple):
    """Values with one `key` are the same, and other values of one `kind` differ. Mere text has no kind.

    `bare` is the key of what is left without the unit or the name: 5 for "5 km" and for "x = 5". A `vague`
    unit, such as "players", may be another word for any other.
    """

    kind: str | None
    key: Hashable
    bare: Hashable = None
    vague: bool = False


def compare(one: Value, other: Value) -> bool | None:
    """True for the same value, False for different ones, and None where only a judge can tell."""
    if one.kind != other.kind:
        return None
    if one.key in (other.key, other.bare) or one.bare == other.key:
        return True
    if one.kind is None or ((one.vague or other.vague) and one.bare == other.bare):
        return None
    return False

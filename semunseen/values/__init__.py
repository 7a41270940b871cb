"""What an answer is worth, whichever way it is written: numbers, quantities, maths, dates, lists and JSON."""

from semunseen.values.parsing import read_value, same_value
from semunseen.values.value import MATHS, Value, compare

__all__ = ["MATHS", "Value", "compare", "read_value", "same_value"]

"""Arithmetic of bounded cost: exact on fractions, and to 60 digits with mpmath on all else.

Every operation refuses large operands before it starts. That limits the time without a clock, so the limit
holds on any thread and system, and a result never depends on the machine's speed.
"""

import math
import threading
from collections.abc import Hashable
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from semunseen.values.value import TooLarge, Unreadable

Number: TypeAlias = Any  # a Fraction, or one of mpmath's real or complex numbers

MAX_BITS = 14_000  # about 4,200 digits
_MAX_ARGUMENT = 1000
_DIGITS, _TRUSTED_DIGITS = 60, 32
_NOISE = 1e-48
_local = threading.local()


def _mp() -> Any:
    # mpmath changes a context's precision as it works, so threads cannot share one.
    if not hasattr(_local, "context"):
        import mpmath

        _local.context = mpmath.MPContext()
        _local.context.dps = _DIGITS
    return _local.context


def key_of(number: Number) -> Hashable:
    if isinstance(number, Fraction):
        return number
    return _mp().nstr(number.real, _TRUSTED_DIGITS), _mp().nstr(number.imag, _TRUSTED_DIGITS)


def roundings(key: Hashable) -> tuple[Fraction, ...]:
    """The decimals of 6 to 17 digits that stand for a real number whose digits never end, as 1/3's do."""
    if isinstance(key, Fraction) and pow(10, key.denominator.bit_length(), key.denominator):
        number = Context(_TRUSTED_DIGITS).divide(key.numerator, key.denominator)
    elif isinstance(key, tuple) and key[1:] == ("0.0",):
        number = Decimal(key[0])
    else:
        return ()
    # Neither 0.500000 nor 333333 is near enough.
    rounded = (Context(digits).normalize(number) for digits in range(17, 5, -1))
    return tuple(Fraction(r) for r in rounded if len(r.as_tuple().digits) >= 6 and r.copy_abs() < 1000)


def constant(name: str) -> Number:
    return +getattr(_mp(), name)


def add(one: Number, other: Number) -> Number:
    if isinstance(one, Fraction) and isinstance(other, Fraction):
        return _settled(one + other)
    one, other = _inexact(one), _inexact(other)
    small, large = sorted((abs(one), abs(other)))
    if small and small < large * 10.0 ** (2 - _TRUSTED_DIGITS):
        raise TooLarge  # the key would not show the smaller term
    return _settled(one + other, scale=large)


def multiply(one: Number, other: Number) -> Number:
    exact = isinstance(one, Fraction) and isinstance(other, Fraction)
    return _settled(one * other if exact else _inexact(one) * _inexact(other))


def divide(one: Number, other: Number) -> Number:
    if not other:
        raise Unreadable
    return multiply(one, 1 / other)


def power(base: Number, exponent: Number) -> Number:
    if isinstance(base, Fraction) and _is_whole(exponent):
        if (_bits(base) - 1) * abs(exponent) > MAX_BITS or abs(exponent) > MAX_BITS:
            raise TooLarge
        result = _settled(base ** abs(int(exponent)))
        return result if exponent >= 0 else divide(Fraction(1), result)
    if abs(exponent) > _MAX_ARGUMENT:
        raise TooLarge
    return _settled(_mp().power(_inexact(base), _inexact(exponent)))


def root(number: Number, degree: Number) -> Number:
    """The cube root of −8 is −2, and not the principal one."""
    if _is_whole(degree) and degree % 2 and not number.imag and number < 0:
        return -root(-number, degree)
    return power(number, divide(Fraction(1), degree))


def factorial(number: Number) -> Number:
    if _is_whole(number) and 0 <= number <= _MAX_ARGUMENT:
        return Fraction(math.factorial(int(number)))
    return apply("factorial", number)


def apply(function: str, number: Number) -> Number:
    """`function` is mpmath's name for it, and comes from the parser's table, never from the text."""
    if isinstance(number, Fraction) and function in ("floor", "ceil", "fabs"):
        return Fraction({"floor": math.floor(number), "ceil": math.ceil(number)}.get(function, abs(number)))
    if abs(number) > _MAX_ARGUMENT and function not in ("ln", "floor", "ceil", "fabs"):
        raise TooLarge
    argument = _inexact(number)
    try:
        result = getattr(_mp(), function)(argument)
    except (ValueError, ZeroDivisionError) as error:
        raise Unreadable from error
    return _settled(result, scale=abs(argument) if function in ("sin", "cos", "tan", "cot") else 0)


def _is_whole(number: Number) -> bool:
    return isinstance(number, Fraction) and number.denominator == 1


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _inexact(number: Number) -> Number:
    return _mp().mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else number


def _settled(number: Number, scale: Number = 0) -> Number:
    """Within bounds, free of rounding noise, and a fraction again if it is one, as √2·√2 is."""
    if isinstance(number, Fraction):
        if _bits(number) > MAX_BITS:
            raise TooLarge
        return number
    mp = _mp()
    if not mp.isfinite(number) or (number and abs(mp.mag(number)) > MAX_BITS):
        raise TooLarge
    noise = max(abs(number), scale) * _NOISE
    real, imaginary = (part if abs(part) > noise else mp.zero for part in (number.real, number.imag))
    if imaginary:
        return mp.mpc(real, imaginary)
    if abs(real) < 1e15:
        near = Fraction(int(mp.ldexp(real, 200)), 2**200).limit_denominator(10**12)
        if abs(_inexact(near) - real) <= noise:
            return near
    return real

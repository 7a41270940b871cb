"""Parse an expression in LaTeX or plain notation, and work it out. No part of the text runs as code.

Expressions in variables are the same when they agree at three fixed points, of differing size and sign.
"""

import re
import zlib
from collections.abc import Callable
from fractions import Fraction

from semunseen.values import arithmetic
from semunseen.values.arithmetic import Number, add, apply, divide, factorial, multiply, power, root
from semunseen.values.value import Unreadable

_MAX_DEPTH = 30
_TRIGONOMETRY = ("sin", "cos", "tan", "cot", "sec", "csc")
_FUNCTIONS = {
    **{name: name for name in (*_TRIGONOMETRY, "sinh", "cosh", "tanh", "exp", "ln", "floor", "ceil")},
    **{prefix + name: "a" + name for name in _TRIGONOMETRY for prefix in ("a", "arc")},
    **{"abs": "fabs", "log": "ln"},
}
_CONSTANTS = {"π": "pi", "pi": "pi", "e": "e", "i": "j"}
_GREEK = "alpha beta gamma delta epsilon theta lambda mu rho sigma tau phi omega"
_LETTERS = dict(zip(_GREEK.split(), "αβγδεθλμρστφω", strict=True))
_BRACKETS = {"(": ")", "{": "}", "[": "]", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_BRACKETING = {"|": "fabs", "⌊": "floor", "⌈": "ceil"}
NAMES = {*_FUNCTIONS, *_CONSTANTS, "frac", "sqrt", "cbrt", "binom"}
_SIGNS = {"**": "^", "×": "*", "·": "*", "⋅": "*", "÷": "/", "√": "sqrt", "∛": "cbrt", **_LETTERS}
_TOKEN = re.compile(r"(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z]_(?:\w|\{\w+\})|\\?[A-Za-z]+|\*\*|\S")
_VARIABLE = re.compile(r"[A-Za-zα-ω](?:_\w+)?")
_REWRITINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=\d),(?=\d{3}(?!\d))", ""),
        (r"(?<=\d) ?x ?(?=10 ?\^)", "*"),
        (r"(\\frac|\\binom|\\sqrt) ?(\d)", r"\1{\2}"),
        (r"(\\(?:frac|binom)\{[^{}]*\}) ?(\d)", r"\1{\2}"),
        (r"(?<![\w.^/])(\d+)(?: ?\\frac\{(\d+)\}\{(\d+)\}| (?:and )?(\d+)/(\d+))", r"(\1+\2\4/\3\5)"),
        (r"\b(sin|cos|tan)\^\{?-1\}?", r"arc\1"),
        (r"\blog(2|10)\(", r"log_{\1}("),
        (r"\blog_", "log _"),
    )
]
_REPEATING = re.compile(r"(?<!\d)(\d*)\.(\d*)\\(?:overline|bar)\{(\d+)\}")
# A span of years, a score or a telephone number is no subtraction, nor 1/2/3 a division.
_NO_ARITHMETIC = re.compile(
    r"[\d.,]+(?: ?- ?[\d.,]+)+|\d+(?:/\d+){2,}|\d+ ?(?![a-ceiknrtxyz]+$|pi$)[A-Za-z]+"
)
_SURELY_MATHS = re.compile(r"[\\^+*=√π·×]|sqrt|^-?\d+[a-z]+$|\d[a-z]+ ?[-/]|[-/] ?\d+[a-z]{2}\b| - [a-z]{2}$")
# Letters with only a space between them and an operand are a word, as in "1/2 in all", and no product.
_WORD_APART = re.compile(r"(?<=[\w})\]] )([a-z]{2,3})\b|(?<![\w\\])([a-z]{2,3}) (?=[\w\\(√])")


def evaluate(text: str) -> tuple[Number, ...]:
    """The one value of a constant, or the three of an expression in variables."""
    if _NO_ARITHMETIC.fullmatch(text):
        raise Unreadable
    tokens = _tokens(text)
    variables = any(_VARIABLE.fullmatch(token) and token not in _CONSTANTS for token in tokens)
    values = tuple(_Parser(tokens, point).whole() for point in range(3 if variables else 1))
    return values[:1] if len(set(map(arithmetic.key_of, values))) == 1 else values


def _tokens(text: str) -> list[str]:
    surely = _SURELY_MATHS.search(text)
    text = _REPEATING.sub(_as_fraction, text)
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)
    if any(word not in NAMES for found in _WORD_APART.findall(text) for word in found if word):
        raise Unreadable
    tokens = []
    for token in _TOKEN.findall(text):
        name = token.removeprefix("\\")
        if name in NAMES or name in _SIGNS:
            tokens.append(_SIGNS.get(name, name))
        elif "_" in token[1:]:
            tokens.append(token.replace("{", "").replace("}", ""))
        elif not (token.isascii() and token.isalpha()) or (len(token) == 1 and token.islower()):
            tokens.append(token)
        # Otherwise "no" would be "on", and B-52 a difference.
        elif surely and (len(token) == 1 or (len(token) <= 3 and token.islower())):
            tokens.extend(token)
        else:
            raise Unreadable
    return tokens


def _as_fraction(decimal: re.Match[str]) -> str:
    whole, fixed, repeated = decimal.groups()
    return f"({whole or 0}.{fixed}0+{int(repeated)}/{'9' * len(repeated)}{'0' * len(fixed)})"


def _variable(name: str, point: int) -> Fraction:
    drawn = zlib.crc32(f"{point}{name}{name}".encode())
    share = Fraction(drawn % 100_002 + 1, 100_003)
    return (share, -2 - 5 * share, (7 + 5 * share) * (-1 if name in "ybdq" else 1))[point]


class _Parser:
    """Recursive descent, with a method for each level of precedence."""

    def __init__(self, tokens: list[str], point: int) -> None:
        self._left, self._point = ["", *reversed(tokens)], point
        self._open: list[str] = []
        self._depth = 0

    def whole(self) -> Number:
        value = self._sum()
        if self._left != [""]:
            raise Unreadable
        return value

    def _take(self, *tokens: str) -> str | None:
        return self._left.pop() if self._left[-1] in tokens else None

    def _sum(self) -> Number:
        value = self._product()
        while sign := self._take("+", "-"):
            term = self._product()
            value = add(value, term if sign == "+" else -term)
        return value

    def _product(self) -> Number:
        value = self._signed(self._power)
        while (sign := self._take("*", "/")) or self._factor_follows():
            value = (divide if sign == "/" else multiply)(value, self._signed(self._power))
        return value

    def _factor_follows(self) -> bool:
        token = self._left[-1]
        if token == "|":
            return self._open[-1:] != ["|"]
        return token in _BRACKETS or token in NAMES or _VARIABLE.fullmatch(token) is not None

    def _signed(self, operand: Callable[[], Number]) -> Number:
        return -operand() if self._take("+", "-") == "-" else operand()

    def _power(self) -> Number:
        return self._deeper(self._raised)

    def _deeper(self, parse: Callable[[], Number]) -> Number:
        self._depth += 1
        if self._depth > 2 * _MAX_DEPTH:
            raise Unreadable
        value = parse()
        self._depth -= 1
        return value

    def _raised(self) -> Number:
        value = self._operand()
        if self._take("!"):
            value = factorial(value)
        if self._take("°"):
            value = multiply(value, arithmetic.constant("degree"))
        return power(value, self._signed(self._power)) if self._take("^") else value

    def _operand(self) -> Number:
        return self._deeper(self._atom)

    def _atom(self) -> Number:
        token = self._left.pop()
        if token in _BRACKETS:
            return self._bracketed(token)
        if token in _CONSTANTS:
            return arithmetic.constant(_CONSTANTS[token])
        if token in _FUNCTIONS:
            return self._function(token)
        if token in ("sqrt", "cbrt"):
            degree = self._operand() if self._left[-1] == "[" else Fraction(2 if token == "sqrt" else 3)
            return root(self._operand(), degree)
        if token in ("frac", "binom"):
            top, bottom = self._operand(), self._operand()
            if token == "binom":
                top, bottom = factorial(top), multiply(factorial(bottom), factorial(add(top, -bottom)))
            return divide(top, bottom)
        if _VARIABLE.fullmatch(token):
            return _variable(token, self._point)
        if not re.fullmatch(r"(?!0\d)[0-9.]*[0-9](?:[eE][-+]?0*\d{1,3})?", token):
            raise Unreadable
        return Fraction(token)

    def _bracketed(self, opening: str) -> Number:
        self._open.append(opening)
        value = self._sum()
        if not self._take(_BRACKETS[self._open.pop()]):
            raise Unreadable
        return apply(_BRACKETING[opening], value) if opening in _BRACKETING else value

    def _function(self, name: str) -> Number:
        base = self._operand() if name == "log" and self._take("_") else Fraction(10)
        exponent = self._operand() if self._take("^") else Fraction(1)
        if self._left[-1] == "(":
            argument = self._operand()
        else:
            argument = self._power()
            while self._left[-1] == "π" or _VARIABLE.fullmatch(self._left[-1]):
                argument = multiply(argument, self._power())
        value = apply(_FUNCTIONS[name], argument)
        return power(divide(value, apply("ln", base)) if name == "log" else value, exponent)

import builtins
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semunseen.values import read_value, same_value
from tests.support.docs import ROOT

PIECES = r"""
0 1 2 9 10 999 000 . , ; : - + * / ^ ! ( ) [ ] { } | _ = < > % $ & \\ x y e i m km and or half one
hundred point \frac \sqrt \binom \log \sin \tan \pi \infty \pm \cup \le \text \boxed \overline
\begin{pmatrix} \end{pmatrix} ° ² ½ ٣ " ' ** May pm e9 floor
"""
TEXTS = st.text() | st.lists(st.sampled_from([*PIECES.split(), " ", " ", "\n"]), max_size=12).map("".join)


@settings(max_examples=500, derandomize=True, deadline=None)
@given(TEXTS, TEXTS)
def test_any_text_equals_itself_and_compares_alike_both_ways(first, second):
    assert same_value(first, first)
    assert same_value(first, second) is same_value(second, first)


WORDS = "5 1.5 007 one twenty-one a half minus eggs blue Paris miles per hour May option B sqrt pi true old"


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=4).map(" ".join))
def test_emphasis_changes_nothing(text):
    assert read_value(text) == read_value(f"**{text}**")


def combined(parts):
    def combine(sign, one, other):
        (a, x), (b, y) = one, other
        if sign == "/" and y:
            return rf"\frac{{{a}}}{{{b}}}", x / y
        return (f"({a})({b})", x * y) if sign == "*" else (f"({a}) - ({b})", x - y)

    return st.builds(combine, st.sampled_from("-*/"), parts, parts)


@settings(derandomize=True, deadline=None)
@given(st.recursive(st.integers(-99, 99).map(lambda n: (str(n), Fraction(n))), combined, max_leaves=8))
def test_arithmetic_is_exact(expression):
    text, value = expression
    assert same_value(text, str(value))
    assert same_value(rf"\sqrt2 ({text}) \sqrt8", str(4 * value))
    assert same_value(text, str(value + Fraction(1, 10**40))) is False


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "1000000!",
        "((9!)!)!",
        "1e999999999",
        "x^{10^{30}}",
        "e^{e^{e^{e^{e}}}}",
        "\\binom{10^9}{10^8}",
        "\\sin(10^{4000})",
        "10^{100} + \\pi",
        "(" * 190 + "1" + ")" * 190,
        "2^" * 190 + "2",
        "9" * 5000,
        '{"a":' * 5000 + "1" + "}" * 5000,
    ],
    ids=lambda text: text[:20],
)
def test_what_is_past_the_bounds_gets_no_verdict(text):
    assert same_value(text, "9") is None
    assert read_value(text).kind is None


def test_no_text_runs_as_code(tmp_path, monkeypatch):
    assert same_value("\\sqrt{2} km", "1 m") is False  # imports are done
    monkeypatch.chdir(tmp_path)
    ran = []
    with monkeypatch.context() as patch:
        for name in ("eval", "exec", "compile"):
            patch.setattr(builtins, name, lambda *code, **_: ran.append(code))
        for text in (
            "open('made','w')",
            "1+len('ab')",
            "\\frac{().__class__}{2}",
            "sqrt(2).real",
            "2**0.25+x",
        ):
            assert not same_value(text, "3")
    assert (ran, list(tmp_path.iterdir())) == ([], [])


def test_threads_agree():
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda n: same_value(f"ln({n * n}) + 0", f"2 ln({n})"), range(2, 200)))


def test_numbers_and_words_load_no_maths_library():
    program = (
        "import sys; from semunseen.values import same_value\n"
        "assert same_value('1/2 km', 'five hundred metres') and same_value('Paris', 'paris')\n"
        "assert not {'mpmath', 'sympy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)

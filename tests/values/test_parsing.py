import itertools

import pytest

from semunseen.values import same_value

# All the wordings of a line are one value, and differ from those of the other lines of its table.
NUMBERS = r"""
1000 ¦ 1,000 ¦ 1000.0 ¦ **1000** ¦ \boxed{1000} ¦ 1{,}000 ¦ 1,\!000 ¦ 1\,000 ¦ 1e3 ¦ 1 x 10^3 ¦ 10³ ¦ 1k
1200 ¦ twelve hundred ¦ One thousand, two hundred. ¦ 1.2 thousand ¦ $1.2 \times 10^{3}$ ¦ １２００ ¦ ١٢٠٠
105 ¦ one hundred and five ¦ a hundred and five ¦ 105th
100000 ¦ 100,\! 000 ¦ 1,00,000 ¦ 10**5
1234.5 ¦ 1.234,50 ¦ 1'234.5
5 ¦ +5 ¦ five ¦ "5" ¦ \(5\) ¦ $$5$$ ¦ \sqrt{25} ¦ \log_2 32 ¦ 2 + 3 = 5 ¦ |-5| ¦ \lfloor 5.5 \rfloor
-5 ¦ −5 ¦ minus five ¦ negative 5 ¦ \sqrt[3]{-125} ¦ -\frac{10}{2}
0 ¦ -0.0 ¦ zero ¦ \sin \pi ¦ \sqrt2\sqrt2 - 2 ¦ e^{i\pi} + 1
3.14 ¦ three point one four ¦ 3.140
314
\pi ¦ π ¦ pi ¦ 4\arctan(1)
1/2 ¦ .5 ¦ \frac12 ¦ \dfrac{2}{4} ¦ ½ ¦ one half ¦ a half ¦ 2^{-1} ¦ \sin 30^\circ ¦ 50% ¦ fifty percent
2/1 ¦ 2
1/3 ¦ 0.\overline{3} ¦ one-third
0.333
2/3 ¦ two thirds
1.5 ¦ 1 1/2 ¦ 1\frac{1}{2} ¦ 1½ ¦ one and a half ¦ 1 and 1/2
-1.5 ¦ -1 1/2
11/2
120 ¦ 5! ¦ \binom{10}{3} ¦ ten dozen
2\sqrt{3} ¦ \sqrt{12} ¦ 2*sqrt(3) ¦ 2√3 ¦ \frac{6}{\sqrt3} ¦ 12^(1/2)
6+9i ¦ 9i + 6 ¦ 3(2+3i)
6-9i
2^{100} ¦ 1267650600228229401496703205376
2^{100}+1
\infty ¦ infinity ¦ +∞
-\infty
"""
ALGEBRA = r"""
(x+1)^2 ¦ x^2 + 2x + 1 ¦ x²+2x+1 ¦ (1+x)(x+1) ¦ x**2+2*x+1
(y+1)^2
|x| ¦ \sqrt{x^2}
2x - x
|xy| + 0 ¦ |x||y|
x*y
(a+5)(b+2) ¦ ab + 2a + 5b + 10
\cot x ¦ \frac{\cos x}{\sin x} ¦ 1/tan(x)
\sin 2\theta ¦ 2\sin\theta\cos\theta ¦ sin(2θ)
x = 3 ¦ 3 = x ¦ 2x = 6 ¦ $x=\frac62$
y = 3
x = -3
y = 2x + 3 ¦ 2x - y + 3 = 0 ¦ 2y = 4x + 6
x > 3 ¦ 3 < x ¦ 2x > 6
x \ge 3 ¦ x >= 3
x < 3
"""
STRUCTURES = r"""
(2, 6) ¦ (2,6) ¦ \left( \frac42, 6 \right) ¦ \begin{pmatrix} 2 \\ 6 \end{pmatrix}
(6, 2)
(2, 6]
[0,100] ¦ [0, 100]
3, 5, 7 ¦ 7, 3 and 5 ¦ \{5, 7, 3\} ¦ {3,5,7} ¦ 3 or 5 or 7
3, 5
3, 3, 5
1,000, 2,000 ¦ 2000 and 1000
1 \pm \sqrt{19} ¦ 1-\sqrt{19}, 1+\sqrt{19}
(0,9) \cup (9,\infty) ¦ (9, inf) U (0, 9)
(1,2), (3,4) ¦ (3, 4) and (1, 2)
x = 1, y = 2 ¦ y = 2 and x = 1
x = 2, y = 1
\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix} ¦ [[1, 2], [3, 4]]
\begin{bmatrix} 1 & 3 \\ 2 & 4 \end{bmatrix}
"""
UNITS = r"""
5 km ¦ 5000 m ¦ 5km ¦ 5 KM ¦ five kilometres ¦ 5\text{ km} ¦ 5\,\mathrm{km}
5 m ¦ 500 cm ¦ 5m
5 miles ¦ 26,400 ft
5 kg ¦ 5000 grams
5 mW ¦ 0.005 W ¦ 5 milliwatts
5 MW ¦ 5,000 kW
5 MB ¦ 40 Mb
5 Mb
5 m^2 ¦ 5 m² ¦ 5 square meters ¦ 5 \text{ m}^2
36 km/h ¦ 10 m/s ¦ 36 kilometers per hour
90 minutes ¦ 1.5 hours ¦ 1 hour and 30 minutes ¦ 1h 30min
100 °C ¦ 212°F ¦ 373.15 K ¦ 100 degrees Celsius ¦ 100^\circ C
$5 ¦ 5 dollars ¦ \$5.00 ¦ 500 cents ¦ USD 5 ¦ $\$5$
-$5 ¦ $-5
€5 ¦ 5 euros ¦ 5€
$2.5 million ¦ $2.5M ¦ 2,500,000 dollars
2\sqrt{3} cm ¦ \sqrt{12} \text{ cm}
75^\circ ¦ 75° ¦ 75 degrees
"""
LETTERS = r"""
B ¦ (B) ¦ B. ¦ b ¦ B) ¦ **B** ¦ \text{(B)} ¦ [B] ¦ Option B ¦ \boxed{\textbf{B}}
C
"""
DATES = """
1921-03-04 ¦ 4 March 1921 ¦ March 4th, 1921 ¦ the 4th of Mar. 1921 ¦ 1921/3/4 ¦ 04-Mar-1921
1921-04-03 ¦ Sunday, April 3, 1921
25/12/1921 ¦ 12/25/1921 ¦ 25.12.1921 ¦ December 25, 1921
"""
JSON = r"""
{"city":"Oslo","n":1} ¦ { "n": 1.0, "city": "\u004fslo" }
{"city":"Oslo","n":true}
{"city":"Oslo","n":"1"}
{"name":"f","arguments":"{\"a\":1,\"b\":2}"} ¦ {"arguments":{"b":2,"a":1},"name":"f"}
{"path":["a","b"]}
{"path":["b","a"]}
"""
OTHERS = (
    "03/04/1921 ¦ 3/4/1921\n04/03/1921",
    "5 pm ¦ 17:00 ¦ 5:00 P.M.\n5 am\n5:30 pm",
    "1.2.3 ¦ v1.2.3\n1.2.30\n007\n0007",
    'Yes ¦ Yes! ¦ "Yes" ¦ **yes.**\nNo',
)


@pytest.mark.parametrize(
    "table", [NUMBERS, ALGEBRA, STRUCTURES, UNITS, LETTERS, DATES, JSON, *OTHERS], ids=len
)
def test_wordings_of_a_value_are_the_same_and_differ_from_others(table):
    lines = table.strip().splitlines()
    wordings = [(at, text) for at, line in enumerate(lines) for text in line.split(" ¦ ")]
    wrong = [
        (first, second)
        for (one, first), (other, second) in itertools.product(wordings, repeat=2)
        if same_value(first, second) is not (one == other)
    ]
    assert wrong == []


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("5", "5 km", True),
        ("5", "5000 m", False),
        ("50", "50%", True),
        ("18", "18 eggs", True),
        ("17", "18 eggs", False),
        ("3 cats", "3 dogs", None),
        ("£5", "5 pounds", None),
        ("20 degrees", "20 °C", None),
        ("1", "1 egg", True),
        ("0.333333", "1/3", True),
        ("1.41421356", "\\sqrt2", True),
        ("0.5", "1/2 + 1/30000000", False),
        ("1,5", "1.5", True),
        ("1,5", "5, 1", True),
        ("1,5", "5,1", None),
        ("5 mg", "5 Mg", False),
        ("A, C", "C and A", True),
        ("A, C", "A, B", False),
        ("{'a': None, 'b': 'True'}", '{"b": "True", "a": null}', True),
        ("52_8", "52", True),
        ("x = 3", "3", True),
        ("v = 5 m/s", "5 m/s", True),
        ("v = 5 m/s", "5", True),
        ("x = 1 or x = 2", "2, 1", True),
        ("x = 1, y = 2", "(1, 2)", True),
        ("x = 1, y = 2", "(2, 1)", False),
        ("2, 6", "(2, 6)", True),
        ("6, 2", "(2, 6)", False),
        ("-2 \\le x < 7", "[-2, 7)", True),
        ("x \\in [-2,7]", "[-2, 7]", True),
        ("x < -6 or x > 6", "(-\\infty, -6) \\cup (6, \\infty)", True),
        ("red, green and blue", "Blue, red, green", True),
        ("- red\n- green", "green and red", True),
        ('```json\n{"a": 1}\n```', '{"a":1}', True),
        ("PDF", "ＰＤＦ", True),
        ("USA and UK", "Britain and America", None),
        ("red or green", "red and green", None),
        ("yes, no, yes", "yes, yes, no", None),
        ("It gives 5 mW", "It gives 5 MW", None),
        ("C", "C++", None),
        ("007", "7", None),
        ("no", "on", None),
        ("\\frac12 in all", "1/2", None),
        ("not \\sqrt2", "\\sqrt2", None),
        ("B-52", "B-17", None),
        ("H2O", "HO2", None),
        ("1985-1993", "1986-1994", None),
        ("3-1", "2", None),
        ("1990s", "1990", None),
        ("1080p", "1080", None),
        ("500 BC", "500", None),
        ("5 millions", "5", None),
        ("more than 5", "5", None),
        ("__init__", "init", None),
        ("March 1921", "4 March 1921", None),
        ("03/04/1921", "4 March 1921", None),
        ("1/0", "2/0", None),
    ],
)
def test_pairs(first, second, same):
    assert same_value(first, second) is same_value(second, first) is same


@pytest.mark.parametrize(
    ("question", "first", "second", "same"),
    [
        ("Sort them by size.", "1, 2, 3", "3, 2, 1", False),
        ("Name them in order.", "Ann, Bo", "Bo, Ann", None),
        ("Which version of Python added match?", "3.10", "3.1", False),
        ("How many ways are there?", "025", "25", True),
    ],
)
def test_the_question_can_change_the_reading(question, first, second, same):
    assert same_value(first, second, question) is same
    assert same_value(first, second) is not same

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.errors import RequestError
from semunseen.labelling.grading.words import WordGrader
from semunseen.records import Question
from tests.support.docs import ROOT


def grade(gold, answer, question=""):
    golds = (gold,) if isinstance(gold, str) else gold
    return WordGrader().is_correct(Question("q", question, gold=golds), answer)


# A gold answer, answers that agree with it, and answers that do not.
CASES = [
    ("Paris", ["paris.", "It is **Paris**, on the Seine.", "Not Lyon but Paris"], ["Lyon", "", "Parisian"]),
    (
        "Paris",
        ["It isn’t Lyon; it’s Paris."],
        ["It is not Paris.", "I don't think it is Paris", "I don't know"],
    ),
    ("not guilty", ["He was found not guilty"], ["guilty"]),
    ("Wilhelm Conrad Röntgen", ["Wilhelm Rontgen won it", "WILHELM RÖNTGEN"], ["Wilhelm Wien"]),
    ("Łódź", ["in Lodz"], ["in Lublin"]),
    ("Franklin Roosevelt", ["Roosevelt", "Franklin D. Roosevelt"], ["Theodore Roosevelt", "franklin pierce"]),
    ("North Korea", ["in north korea"], ["south korea", "It lies, by most modern accounts, in South Korea."]),
    ("David Bowie", ["Dave Bowie", "D. Bowie"], ["Jim Bowie"]),
    ("Abraham Lincoln", ["President Lincoln"], ["President Grant", "Mary Lincoln"]),
    ("Richie Valens", ["Ritchie Valens"], ["Emperor Nero"]),
    ("Western Australia", ["western australia, I think"], ["Western Austria"]),
    ("B. R. Ambedkar", ["Bhimrao Ambedkar"], ["B. R. Chopra"]),
    ("Mercury (planet)", ["It is Mercury"], ["the planet Venus"]),
    ("Niger", ["Niger's"], ["Nigeria"]),
    ("Mars", ["on Mars"], ["Mary"]),
    ("Spider-Man", ["It was Spiderman"], ["Batman"]),
    ("nonpartisan", ["It is non-partisan"], ["partisan"]),
    ("U.S.A.", ["the USA"], ["the UK"]),
    ("hormones", ["a hormone"], ["an enzyme"]),
    ("Henry VIII", ["King Henry the Eighth", "henry 8"], ["Henry VII", "Henry"]),
    ("Elizabeth I", ["Queen Elizabeth I ruled", "queen elizabeth i"], ["Elizabeth II"]),
    ("World War II", ["the Second World War"], ["World War I"]),
    ("Vitamin A", ["It is vitamin A", "it is vitamin a"], ["Vitamin D", "A vitamin called K"]),
    ("C++", ["in C++"], ["in C", "C#"]),
    ("The Who", ["It was The Who."], ["the band who played"]),
    ("*", ["the asterisk (*)"], ["a cross"]),
    ("北京", ["首都是北京。"], ["首都是南京。"]),
    ("दिल्ली", ["राजधानी दिल्ली है"], ["राजधानी मुंबई है"]),
    (
        "51.0",
        ["51", "$51.00", "fifty-one dollars", "76 - 25 = 51"],
        ["510", "5.1", "51.5", "-51", "51 - 3 = 48"],
    ),
    ("-5", ["It is −5 degrees"], ["5", "3-5"]),
    ("0.5", ["about .5"], ["5"]),
    ("1", ["one", "Just 1."], ["I don't know", "Sorry I can't say", "1. Paris\n2. Lyon", "twenty-one"]),
    ("1,200", ["1200", "twelve hundred", "one thousand two hundred"], ["200", "1,200,000"]),
    ("105", ["one hundred and five"], ["one hundred", "five"]),
    ("2.5 million", ["2,500,000 people"], ["2.5 billion", "2.5"]),
    ("21,196 km", ["21196", "21,196 kilometers"], ["21,196 miles", "8,850 km"]),
    ("eight years", ["8 years", "eight"], ["five years", "8 months"]),
    ("Apollo 11", ["the Apollo 11 mission"], ["Apollo 13", "Gemini 11"]),
    ("1985–1993", ["from 1985 to 1993"], ["from 1985 to 1988"]),
    ("1969", ["July 20, 1969"], ["1968", "19690"]),
    ("July 20, 1969", ["20th of July 1969", "1969-07-20", "Jul. 1969", "in 1969"], ["July 21, 1969", "July"]),
    ("20 July 1969", ["July twentieth"], ["20 July 1970", "June 1969", "20 June 1969 or July"]),
    (
        "yes",
        ["Yes, it is.", "True", "The answer is yes"],
        ["No.", "No, yes is wrong", "I don't know", "Maybe"],
    ),
    ("no", ["No, never.", "It is not.", "That is not true"], ["Yes, no doubt", "I do not know", "No idea"]),
]


@pytest.mark.parametrize(("gold", "right", "wrong"), CASES, ids=[ascii(case[0]) for case in CASES])
def test_wordings(gold, right, wrong):
    assert [answer for answer in right + wrong if grade(gold, answer)] == right


@pytest.mark.parametrize(
    ("question", "gold", "right", "wrong"),
    [
        ("Which river flows through Cairo?", "River Nile", "the Nile", "The river through Cairo is long."),
        ("Is Paris or Lyon larger?", "Paris", "Paris is larger than Lyon.", "Lyon is larger than Paris."),
        ("Is Paris or Lyon larger?", "Paris", "It is Paris.", "Is Paris or Lyon larger? Hard to say."),
        ("Ann had 10 figs and ate 5. How many are left?", "5.0", "5 of the 10", "She ate 5, so 15 are left."),
        ("Which of them is not a fruit?", "carrot", "What is not a fruit is the carrot", "the fig"),
        (
            "Is aspirin an anticoagulant?",
            "yes",
            "Aspirin is an anticoagulant.",
            "Aspirin is no anticoagulant.",
        ),
    ],
)
def test_repeating_the_question_proves_nothing(question, gold, right, wrong):
    assert grade(gold, right, question)
    assert not grade(gold, wrong, question)


def test_any_alias_is_enough_and_a_blank_one_matches_nothing():
    aliases = ("", "Myanmar", "Burma")
    assert [grade(aliases, answer) for answer in ("It is Burma", "Laos", " ")] == [True, False, False]


PIECES = [*"-.,$ \n()=٣²½é北", "one", "hundred", "million", "and", "May", "1", "000", "not", "I", "A", "th"]
TEXTS = (
    st.text()
    | st.lists(st.sampled_from(PIECES)).map("".join)
    | st.lists(st.sampled_from(PIECES)).map(" ".join)
)


@given(TEXTS, TEXTS, TEXTS)
def test_any_text_is_graded_and_agrees_with_itself(question, gold, answer):
    assert isinstance(grade(gold, answer, question), bool)
    assert grade(gold, gold, question) == bool(gold.strip())


@given(st.integers(-(10**12), 10**12), st.integers(1, 1000))
def test_a_number_matches_itself_however_written_and_no_other(number, step):
    assert grade(f"{number}.0", f"The total is {number:,}.")
    assert not grade(f"{number}.0", f"The total is {number + step:,}.")


def test_the_documented_examples():
    table = (ROOT / "docs/labels.md").read_text("utf-8").partition("| gold | correct | wrong |\n")[2]
    rows = [line.split(" | ")[1:] for line in table.partition("\n\n")[0].splitlines()[1:]]
    assert len(rows) > 5
    for gold, right, wrong in rows:
        assert (grade(gold, right), grade(gold, wrong.removesuffix(" |"))) == (True, False), gold


VALUES = [
    (
        "1/2",
        ["0.5", "\\frac12", "It is one half.", "About 50% of them", "It is 2/4."],
        ["2/1", "It is 2/1.", "1 of 2/3"],
    ),
    (
        "2",
        ["It is \\sqrt{4}.", "\\boxed{2}"],
        ["2\\sqrt{3}", "It is 2\\sqrt{3} long.", "It is 1/2.", "It is 2^5."],
    ),
    (
        "\\frac{\\sqrt{3}}{3}",
        ["1/sqrt(3)", "Then $1+2=\\boxed{3^{-1/2}}$ as 3 > 0", "So $x = \\frac{1}{\\sqrt3}$."],
        ["3", "It is not 1/sqrt(3)."],
    ),
    ("(2, 6)", ["They cross at (2,6).", "x = 2, y = 6"], ["(6, 2)", "They cross at (6, 2)."]),
    ("x^2 - 1", ["We get (x-1)(x+1) in the end."], ["We get x^2 + 1.", "1 - x^2"]),
    ("3, 5, 7", ["7, 5 and 3", "The roots are 7, 3 and 5."], ["3, 5", "3, 5, 7, 9"]),
    ("90^\\circ", ["90", "The angle is 90 degrees.", "It is $90^\\circ$ in all."], ["The angle is 45°."]),
    ("\\text{even}", ["It is even."], ["odd"]),
    ("5 km", ["5000 m", "It is 5,000 metres away."], ["It is 5 m away.", "5000"]),
    ("8,849 m", ["About 8,849 m (29,032 ft)."], ["About 8,000 m (26,247 ft)."]),
    ("3x^2+2", ["f'(x) = 3x^2 + 2"], ["f'(x) = 3x^2"]),
    ("5 mW", ["It gives 5 milliwatts."], ["5 MW", "It gives 5 MW."]),
    ("-5", ["It is minus five."], ["It is five."]),
    ("9", ["It is 3^2."], ["9^9^9^9", "It is 9^9^9^9.", "It is 9 or 10.", "It is negative nine."]),
    ("2^{20000}", ["It is 2^{20000}."], ["2", "It is 20000, or 2."]),
    ("1{,}460", ["It costs $1{,}460$ in total.", "It is 1 460."], ["It is 460."]),
    ("2:3", ["They stand as 2:3."], ["3:2"]),
    ("5:30 pm", ["At 17:30"], ["It is at 5:30 am."]),
    ("Python 3.10", ["In Python 3.10."], ["Python 3.1"]),
    ("007", ["Agent 007"], ["7", "Agent 7"]),
    ("1.2.3", ["It came in v1.2.3."], ["1.2.30"]),
    ('{"a": 1, "b": 2}', ['{"b":2,"a":1}'], ['{"a": 2, "b": 1}']),
    ("red, green and blue", ["blue, red, green"], ["red, green and yellow"]),
    ("03/04/1921", ["3/4/1921", "4 March 1921", "1921-04-03"], ["04/03/1921", "It was on 04/03/1921."]),
    ("4 March 1921", ["1921-03-04", "On 4.3.1921, at noon"], ["1921-04-03", "3 April 1921", "On 05/03/1921"]),
    (
        "18",
        [
            "First 21 eggs, less 3, so 18.",
            "The answer is 18, since 21 - 3 is that.",
            "18 are left after 3 go.",
        ],
        [
            "First 18 eggs are laid, and she eats 3, so 15.",
            "She has 18 eggs. She eats 3. She has fifteen left.",
            "The answer is 15 because 18 were laid.",
            "She starts with 18 eggs and ends up with 15.",
            "So 18 minus 3 is 15.",
            "18 eggs\n#### 15",
        ],
    ),
    (
        "A",
        [
            "a",
            "(A) oak",
            "A. oak",
            "It is A.",
            "B is wrong, so A.",
            "A is correct; B is close.",
            "Not B but A",
        ],
        ["A common mistake is to pick oak, so C.", "A tree", "C. a small lake", "A or B", "It is not A."],
    ),
    ("I", ["The answer is I."], ["ANSWER: I don't know", "I think it is B"]),
    ("C", ["It is written in C.", "The answer is **(c)**"], ["C++", "It is in C#."]),
]


@pytest.mark.parametrize(("gold", "right", "wrong"), VALUES, ids=[case[0] for case in VALUES])
def test_values(gold, right, wrong):
    assert [answer for answer in right + wrong if grade(gold, answer)] == right


def test_two_values_too_large_to_compare_get_no_verdict():
    with pytest.raises(RequestError, match="too large"):
        grade("2^{40000}", "4^{20000}")


GASES = ("carbon", "carbon dioxide", "vitamin A", "1/2")


@pytest.mark.parametrize(
    ("answer", "chosen"),
    [
        ("b", "B"),
        ("Carbon.", "A"),
        ("B. carbon dioxide", "B"),
        ("It must be carbon dioxide.", "B"),
        ("It is vitamin A.", "C"),
        ("0.5", "D"),
        ("Carbon is tempting, but the answer is (D).", "D"),
        ("The answer is A or B.", None),
        ("neon", None),
    ],
)
def test_an_option_is_chosen_by_its_letter_or_its_text(answer, chosen):
    listed = "Which?" + "".join(f"\n{letter}. {text}" for letter, text in zip("ABCD", GASES, strict=True))
    for letter, text in zip("ABCD", GASES, strict=True):
        given_apart = Question("q", "Which?", gold=(letter, text), choices=GASES)
        assert WordGrader().is_correct(given_apart, answer) == (letter == chosen)
        assert grade(letter, answer, listed) == (letter == chosen)


def test_a_letter_names_an_option_before_it_is_an_options_text():
    question = Question("q", "Which vitamin?", gold=("A", "B"), choices=("B", "C", "A"))
    assert [WordGrader().is_correct(question, answer) for answer in "ABC"] == [True, False, False]

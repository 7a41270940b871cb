import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.errors import RequestError
from semunseen.generation.prompts import Prompts
from semunseen.generation.sampling import Plan, draw_samples
from semunseen.generation.seeds import choose_questions
from semunseen.generation.self_check import probabilities_of_true
from semunseen.models.meter import Meter
from semunseen.records import Evidence, Question, Sample

PROMPTS = Prompts("{passage}Q: {question}", "P: {context}\n", "{question} {samples} {answer}?")
PLAN = Plan(PROMPTS, observed=10, test=50, temperature=1.0, reference_temperature=0.1, seed=0)


class Echo:
    """Its limit is in characters, and its reply spells out the draw."""

    def __init__(self, limit=10_000):
        self.limit, self.meter = limit, Meter()

    def fits(self, prompt):
        return len(prompt) <= self.limit

    def generate_batch(self, draws):
        return [Sample(f"{draw.temperature} {draw.seed}") for draw in draws]


def test_the_61_draws_are_independent_and_only_the_reference_is_cold():
    (row,) = draw_samples(Echo(), [Question("1", "Why?")], plan=PLAN)
    temperatures, seeds = zip(
        *(s.text.split() for s in (row.answer, *row.samples, *row.test_samples)), strict=True
    )
    assert (len(row.samples), len(set(seeds))) == (10, 61)
    assert temperatures == ("0.1",) + ("1.0",) * 60


def test_samples_do_not_depend_on_neighbours_or_ids():
    (alone,) = draw_samples(Echo(), [Question("1", "Why?")], plan=PLAN)
    other, beside = draw_samples(Echo(), [Question("1", "How?"), Question("2", "Why?")], plan=PLAN)
    assert alone.samples == beside.samples != other.samples


@given(st.text(min_size=1, max_size=300), st.integers(15, 200))
def test_a_long_prompt_loses_the_end_of_its_passage_and_never_the_question(context, limit):
    prompt = PROMPTS.fitted(Echo(limit), PROMPTS.answer, Question("1", "Why {this}?", context))
    assert len(prompt) <= limit
    assert prompt.endswith("Q: Why {this}?")
    kept = prompt.removesuffix("Q: Why {this}?").removeprefix("P: ").removesuffix("\n")
    assert context.startswith(kept)


def test_as_much_passage_as_fits_is_kept_and_counted():
    sampler = Echo(20)
    assert (
        PROMPTS.fitted(sampler, PROMPTS.answer, Question("1", "Why?", "one two three"))
        == "P: one two\nQ: Why?"
    )
    assert sampler.meter.drain() == {"shortened_passages": 1}


def test_a_question_that_cannot_fit_fails():
    with pytest.raises(RequestError, match="too long"):
        PROMPTS.fitted(Echo(5), PROMPTS.answer, Question("1", "Why is that?"))


@given(st.integers(1, 30), st.integers(0, 99))
def test_more_questions_keep_the_fewer_in_the_sources_order(count, seed):
    questions = [Question(f"{at:02}", f"Q{at}") for at in range(40)]
    fewer, more = (list(choose_questions(questions, size, seed)) for size in (count, count + 5))
    assert len(fewer) == count
    assert set(fewer) < set(more)
    assert more == sorted(more, key=lambda question: question.id)
    assert more != list(choose_questions(questions, count + 5, seed + 1))


ROW = Evidence(Question("1", "Why?"), "So", (Sample("So"),), (0,), 1)


def test_p_true_is_true_against_false():
    sampler = Echo()
    sampler.option_logprobs = lambda prompt, options: [math.log(0.3), math.log(0.1)]
    assert probabilities_of_true(sampler, [ROW], plan=PLAN) == [pytest.approx(0.75)]


@pytest.mark.parametrize(
    ("replies", "expected"),
    [(["True."] * 6 + ["Hm</think>false"] * 2 + ["eh"] * 2, 0.75), (["eh"] * 10, None)],
)
def test_without_probabilities_p_true_counts_votes_and_says_so(replies, expected):
    sampler = Echo()
    sampler.option_logprobs = lambda prompt, options: None
    sampler.generate_batch = lambda draws: list(map(Sample, replies))
    assert probabilities_of_true(sampler, [ROW], plan=PLAN) == [expected]
    assert "sampled replies" in sampler.meter.notes[0]

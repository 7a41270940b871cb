import pytest

from semunseen import Detector
from semunseen.extraction.thinking import remove_thinking
from semunseen.records import Question, Record, Sample


def cleaned(*samples):
    return remove_thinking(Record(Question("1", "Capital?"), samples)).samples


def test_only_the_answers_tokens_are_kept():
    tokens = ("Maybe", " Lyon.", "</th", "ink>", "\n\n", "Par", "is", "")
    (sample,) = cleaned(Sample("".join(tokens), (-9, -9, -9, -9, -9, -1, -2, -3), tokens))
    assert (sample.text, sample.logprobs) == ("Paris", (-1, -2, -3))


def test_logprobs_that_cannot_be_told_from_the_thinking_are_dropped():
    assert cleaned(Sample("<think>Hm</think>Paris", (-1.0, -2.0))) == (Sample("Paris"),)


@pytest.mark.parametrize(
    "sample",
    [Sample("<think>Maybe"), Sample("Maybe", finish="thinking"), Sample("Hm</think>\n", finish="length")],
)
def test_a_reply_that_never_left_its_thinking_is_no_answer(sample):
    assert cleaned(sample) == (Sample("", finish="thinking"),)


def test_a_sibling_shows_that_an_untagged_reply_was_still_thinking():
    cut_off = Sample("Maybe Lyon, or", finish="length")
    assert not cleaned(Sample("Hm</think>Paris"), cut_off)[1].usable
    assert cleaned(Sample("Paris"), cut_off)[1] == cut_off


def test_an_answer_may_mention_the_tag():
    assert cleaned(Sample("The tag is <think>"))[0].usable


ROWS = [
    {"samples": ["Hm</think>Paris"] * 2},
    {"samples": ["Nice", "Nice", Sample("Maybe Lyon, or", finish="length")]},
]


def test_another_question_shows_nothing_and_the_warning_names_the_setting(caplog):
    assert Detector("exact").score_many(ROWS)[1].clusters == [0, 0, 1]
    assert "and 3 do not" in caplog.text
    assert "thinking_in_prompt=true" in caplog.text


def test_a_setting_says_that_the_prompt_opened_the_thinking():
    detector = Detector("exact", settings={"thinking_in_prompt": True})
    assert detector.score_many(ROWS[1:])[0].clusters == [0, 0, None]


def test_an_untagged_reply_of_unknown_ending_is_kept_with_a_warning(caplog):
    assert Detector("exact").score("Capital?", ["Hm</think>Paris", "Paris"]).samples == ["Paris"] * 2
    assert "and 1 do not" in caplog.text

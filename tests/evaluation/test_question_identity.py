from semunseen.evaluation.columns import Columns
from tests.support.runs import make_result


def test_the_same_words_with_other_options_or_another_history_are_another_question():
    shown = [{}, {}, {"choices": ["a", "b"]}, {"choices": ["a", "c"]}, {"messages": [{"role": "system"}]}]
    assert len(set(Columns.of(make_result({}, **each) for each in shown).questions)) == 4

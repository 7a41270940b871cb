import pytest

from semunseen.config.overrides import single


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        (r"prompts.answer=Q: {question}\n\nnow answer\nA:", "Q: {question}\n\nnow answer\nA:"),
        (r"prompts.answer='{question}\nnext'", "{question}\nnext"),
        (r"judge.prompt={premise} \neq \nu_1, \boxed{} \\n", r"{premise} \neq \nu_1, \boxed{} \n"),
        (r'model.stop=[\n\n,"\nQ:"]', ["\n\n", "\nQ:"]),
        (r"dataset.path=C:\new\notes.csv", r"C:\new\notes.csv"),
        (r"model.weights=C:\new", r"C:\new"),
    ],
)
def test_a_backslash_and_n_is_a_line_break_only_in_a_models_text(argument, value):
    assert list(single([argument]).values()) == [value]

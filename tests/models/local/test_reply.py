import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.extraction.thinking import remove_thinking
from semunseen.models.local.checkpoint import Checkpoint
from semunseen.models.local.codec import Codec
from semunseen.models.local.reply import Reply, Writer
from semunseen.models.meter import Meter
from semunseen.records import Question, Record, Sample


@pytest.fixture(scope="module")
def write(tiny_folder):
    """The sample of a model that wants to say `text`. Its n-th token has the log-probability -n."""
    tokenizers = {
        kind: Checkpoint(str(tiny_folder(kind)), None, Meter())._tokenizer
        for kind in ("qwen", "deepseek", "mistral")
    }
    codecs = {kind: Codec(tokenizer, encoder_decoder=False) for kind, tokenizer in tokenizers.items()}

    def write(text, kind="qwen", stop=()):
        tokens = tokenizers[kind].encode(text, add_special_tokens=False)
        writer, reply = Writer(codecs[kind], frozenset({2, 3}), stop, len(tokens)), Reply()
        for index, token in enumerate(tokens):
            if isinstance(reply := writer.extend(reply, token, -index), Sample):
                break
        assert "".join(reply.tokens) == reply.text
        assert len(reply.tokens) == len(reply.logprobs) == index + 1
        return reply

    return write


@pytest.mark.parametrize(
    ("kind", "said", "stop", "text", "finish"),
    [
        ("qwen", "Lima</s>more", (), "Lima", "stop"),
        ("qwen", "Lima<|end|>more", (), "Lima", "stop"),
        ("qwen", "It is", (), "It is", "length"),
        ("qwen", "Lima\nQuestion", ("\n",), "Lima", "stop"),
        ("qwen", "\n \nLima\nQuestion", ("\n",), "\n \nLima", "stop"),
        ("qwen", "Lima. zz: Peru", ("Peru", "a. zz"), "Lim", "stop"),
        ("qwen", "<think>a\nb</think>\n\nLima\nc", ("\n",), "<think>a\nb</think>\n\nLima", "stop"),
        ("qwen", "<think>a\nb", ("\n",), "<think>a\nb", "thinking"),
        ("deepseek", "a\nb</think>\n\nIt is\nc", ("\n",), "a\nb</think>\n\nIt is", "stop"),
        ("deepseek", "It is\nLima", ("\n",), "It is\nLima", "thinking"),
        ("deepseek", "It is</s>", (), "It is", "thinking"),
        ("mistral", "It is[INST] Lima</s>", (), "It is Lima", "stop"),
    ],
)
def test_where_a_reply_ends(write, kind, said, stop, text, finish):
    sample = write(said, kind, stop)
    assert (sample.text, sample.finish) == (text, finish)


def test_a_character_belongs_to_the_token_that_completes_it(write):
    assert write("é秘</s>").tokens == ("", "é", "", "", "秘", "")


@given(st.text(st.characters(codec="utf-8", exclude_characters="<[\ufffd"), max_size=20))
def test_any_text_comes_back_as_it_was_said(write, text):
    assert write(text + "</s>").text == text


def test_only_the_answer_and_its_tokens_outlast_the_thinking(write):
    sample = write("Maybe Lyon.</think>\n\nTrue</s>", "deepseek")
    (answer,) = remove_thinking(Record(Question("q", "?"), (sample,))).samples
    assert answer.text == "True"
    assert answer.logprobs == sample.logprobs[sample.tokens.index("</think>") + 3 :]

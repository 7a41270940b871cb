import pytest

from semunseen.errors import RequestError
from semunseen.models.local.codec import Codec
from semunseen.models.messages import Chat
from tests.support.tiny_models import Tiny, _tokenizer

CHAT = Chat(
    [
        {"role": "system", "content": "Be brief."},
        {"role": "user", "content": [{"type": "text", "text": "Why?"}]},
    ]
)
EVERY_TURN = "{% for turn in messages %}({{ turn.role }}){{ turn.content }}{% endfor %}"
REFUSES = "{% if messages[0].role == 'system' %}{{ raise_exception('no system') }}{% endif %}" + EVERY_TURN


def shown(template, prompt=CHAT):
    codec = Codec(_tokenizer(Tiny("gpt2", template=template, wrap="$A")), encoder_decoder=False)
    return codec.decode(codec.encode(prompt))


def test_a_conversation_goes_through_the_chat_template():
    assert shown(EVERY_TURN) == "(system)Be brief.(user)Why?"


@pytest.mark.parametrize("template", [None, REFUSES, "{{ messages[-1].content }}"])
def test_no_turn_is_lost_without_a_template_that_takes_it(template, caplog):
    assert shown(template).endswith("System: Be brief.\n\nUser: Why?\n\nAssistant:")
    assert ("as a transcript" in caplog.text) == bool(template)


def test_an_image_is_refused():
    with pytest.raises(RequestError, match="more than text"):
        shown(EVERY_TURN, Chat([{"role": "user", "content": [{"type": "image_url"}]}]))

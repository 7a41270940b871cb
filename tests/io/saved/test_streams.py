import json
import random

import pytest

from semunseen.errors import InputError
from semunseen.io.saved.reading import read_saved
from tests.support.replies import anthropic, chat, choice, entries, texts

CALL = '{"arguments": {"city": "Oslo", "days": 2}, "name": "weather"}'
ARGUMENTS = {"days": 2, "city": "Oslo"}
SPELT = json.dumps(ARGUMENTS)
USE = {"type": "tool_use", "id": "t", "name": "weather", "input": ARGUMENTS}
FUNCTION = {"id": "t", "function": {"name": "weather", "arguments": SPELT}}


def chunk(text, finish=None, id="c", index=0, logprobs=None, **delta):
    piece = {
        "index": index,
        "delta": {"content": text, **delta},
        "finish_reason": finish,
        "logprobs": logprobs,
    }
    return {"id": id, "object": "chat.completion.chunk", "choices": [piece]}


def message(block, *deltas):
    return [
        {"type": "message_start", "message": anthropic(stop=None)},
        {"type": "content_block_start", "index": 0, "content_block": block},
        {"type": "ping"},
        *({"type": "content_block_delta", "index": 0, "delta": delta} for delta in deltas),
        {"type": "message_delta", "delta": {"stop_reason": "end_turn"}},
        {"type": "message_stop"},
    ]


def candidate(part, **fields):
    return {"candidates": [{"content": {"parts": [part]}, **fields}]}


def response(*output):
    return {"object": "response", "output": list(output)}


def events(pieces):
    return "".join(f"event: x\r\ndata: {json.dumps(piece)}\r\n\r\n" for piece in pieces)


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "stream").write_bytes(text.encode())
        return list(read_saved([tmp_path / "stream"]))

    return read_text


OSLO = {"type": "message", "content": [{"type": "output_text", "text": "Oslo"}]}
STREAMS = [
    [{"id": "", "choices": []}, chunk("Os"), chunk("lo"), chunk(None, "stop"), {"id": "c", "choices": []}],
    [{"choices": [{"text": "Os"}]}, {"choices": [{"text": "lo", "finish_reason": "stop"}]}],
    [{"type": "response.created"}, {"type": "response.completed", "response": response(OSLO)}],
    message({"type": "text", "text": ""}, {"text": "Os"}, {"text": "lo"}),
    [candidate({"text": "Os"}), candidate({"text": "lo"}, finishReason="STOP")],
]


@pytest.mark.parametrize("pieces", STREAMS)
def test_each_providers_stream(read, pieces):
    assert list(map(texts, read("HTTP/2 200\nvary: x\n\n: hello\n" + events(pieces * 2)))) == [["Oslo"]] * 2
    with pytest.raises(InputError, match="unfinished"):
        read(events(pieces[:2] if len(pieces) > 2 else pieces[:1]))


def test_interleaved_replies_in_any_order_with_their_log_probabilities(read):
    def pieces(id, index):
        logprobs = {"content": entries(("x", -1))}
        return [chunk(text, end, id, index, logprobs) for text, end in ((id, None), (str(index), "stop"))]

    for seed in range(20):
        chance, mixed = random.Random(seed), []
        queues = [pieces(id, index) for id in "ab" for index in (10, 2)]
        while queues := list(filter(None, queues)):
            mixed.append(chance.choice(queues).pop(0))
        rows = read(events(mixed) if seed % 2 else "\n".join(map(json.dumps, mixed)))
        assert sorted(map(texts, rows)) == [["a2", "a10"], ["b2", "b10"]]
        assert rows[0].samples[0].logprobs == (-1, -1)


def test_an_error_ends_a_reply_and_junk_is_refused(read):
    (row,) = read(events([chunk("Os"), {"error": {"message": "Overloaded"}}]))
    assert (row.samples, row.status) == ((), "the request failed: Overloaded")
    for junk, cause in [
        ("Oslo", "no line of an event"),
        ("data: {", "not valid JSON"),
        ("data: 1", "no piece"),
    ]:
        with pytest.raises(InputError, match=f"line 4: .*{cause}"):
            read(events([chunk("Oslo", "stop")]) + junk)


@pytest.mark.parametrize(
    "sample",
    [
        {**chat(), "choices": [choice("I will look.", "tool_calls", tool_calls=[FUNCTION])]},
        {**chat(), "choices": [choice(None, function_call=FUNCTION["function"])]},
        response({"type": "function_call", "call_id": "t", **FUNCTION["function"]}),
        anthropic(USE, stop="tool_use"),
        candidate({"functionCall": {"name": "weather", "args": ARGUMENTS}}, finishReason="STOP"),
        {
            "model": "m",
            "done": True,
            "message": {"tool_calls": [{"function": {"name": "weather", "arguments": ARGUMENTS}}]},
        },
        {"role": "assistant", "content": None, "tool_calls": [FUNCTION]},
        {"role": "assistant", "content": [USE]},
        [FUNCTION],
    ],
)
def test_a_tool_call_is_spelt_alike_whoever_made_it(read, sample):
    assert texts(read(json.dumps({"samples": [sample]}))[0]) == [CALL]


def test_streamed_and_several_tool_calls(read):
    halves = [{"name": "weather", "arguments": SPELT[:5]}, {"arguments": SPELT[5:]}]
    deltas = [chunk(None, tool_calls=[{"index": at, "function": half}]) for half in halves for at in (0, 1)]
    assert texts(read(events([*deltas, chunk(None, "tool_calls")]))[0]) == [f"[{CALL}, {CALL}]"]
    pieces = message({**USE, "input": {}}, {"partial_json": SPELT[:5]}, {"partial_json": SPELT[5:]})
    assert texts(read(events(pieces))[0]) == [CALL]

import json

import pytest

from semunseen.errors import InputError
from semunseen.io.saved.reading import read_saved
from semunseen.records import Sample
from tests.support.replies import anthropic, chat, entries, request, result, texts, write_jsonl

TEXT, THINKING = {"type": "text", "text": "Lima"}, {"type": "thinking", "thinking": "Cusco?"}
REASONING = {"type": "reasoning", "content": []}
OUTPUT_TEXT = {"type": "output_text", "text": "Lima", "logprobs": entries(("Lima", -0.5))}
CUT_OFF = Sample("", finish="thinking")


def response(*parts, **fields):
    message = [{"type": "message", "content": list(parts)}] if parts else []
    return {"object": "response", "status": "completed", "output": [REASONING, *message], **fields}


def gemini(*parts, **fields):
    return {"candidates": [{"content": {"parts": list(parts)}, **fields}]}


@pytest.fixture
def read(tmp_path):
    return lambda *files: read_saved(
        [write_jsonl(tmp_path / str(i), *lines) for i, lines in enumerate(files)]
    )


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (chat("Lima"), Sample("Lima")),
        (response(OUTPUT_TEXT), Sample("Lima", (-0.5,))),
        (response({"type": "refusal", "refusal": "No."}), Sample("No.", finish="refusal")),
        (response(status="incomplete", incomplete_details={"reason": "max_output_tokens"}), CUT_OFF),
        (anthropic(THINKING, TEXT), Sample("Lima")),
        (anthropic(THINKING, stop="max_tokens"), CUT_OFF),
        (anthropic(TEXT, stop="refusal"), Sample("Lima", finish="refusal")),
        (gemini({"text": "Cusco?", "thought": True}, {"text": "Lima"}, finishReason="STOP"), Sample("Lima")),
        (
            gemini(
                {"text": "Lima"},
                logprobsResult={"chosenCandidates": [{"token": "Li", "logProbability": -1}, {"token": "ma"}]},
            ),
            Sample("Lima", (-1, 0)),
        ),
        (gemini({"text": "Li"}, finish_reason="MAX_TOKENS"), Sample("Li", finish="length")),
        (gemini(finishReason="SAFETY"), Sample("", finish="refusal")),
        ({"promptFeedback": {"blockReason": "SAFETY"}}, Sample("", finish="refusal")),
        ({"model": "m", "done": True, "message": {"content": "Lima", "thinking": "Cusco?"}}, Sample("Lima")),
        (
            {"model": "m", "done": True, "response": "Lima", "logprobs": entries(("Lima", -2))},
            Sample("Lima", (-2,)),
        ),
    ],
)
def test_each_providers_reply(read, reply, expected):
    assert [row.samples for row in read([reply])] == [(expected,)]


def test_bare_replies_are_never_joined(tmp_path, caplog):
    (tmp_path / "f").write_text("".join(json.dumps(chat(text), indent=2) for text in "ab"))
    assert [texts(row) for row in read_saved([tmp_path / "f"])] == [["a"], ["b"]]
    assert "Replies with one sample and no prompt: 2" in caplog.text


def test_replies_to_which_the_question_was_added_are_joined(read):
    rows = read([chat("a", question="Q", correct=True), chat("b", question="R")], [chat("c", question="Q")])
    assert [(row.question.text, texts(row), row.hallucinated) for row in rows] == [
        ("Q", ["a", "c"], False),
        ("R", ["b"], None),
    ]


def test_an_ollama_stream_is_one_sample(read):
    pieces = [{"model": "m", "message": {"content": text}, "done": not text} for text in ("Li", "ma", "")]
    assert [texts(row) for row in read(pieces * 2)] == [["Lima"], ["Lima"]]
    with pytest.raises(InputError, match="line 2: a streamed reply ends here"):
        read(pieces[:2])


@pytest.mark.parametrize("order", [1, -1])
def test_a_batch_is_joined_by_prompt_and_model_in_the_order_of_its_requests(read, caplog, order):
    requests = [
        request("1", "Q"),
        request("2", "R"),
        request("3", "Q"),
        request("4", "Q", "other"),
        request("5", "Q", system="Lie."),
    ]
    rows = read(*[requests, [result(key, f"to {key}") for key in "53421"]][::order])
    assert [(row.question.id, row.question.text, texts(row)) for row in rows] == [
        ("1", "Q", ["to 1", "to 3"]),
        ("2", "R", ["to 2"]),
        ("4", "Q", ["to 4"]),
        ("5", "Q", ["to 5"]),
    ]
    assert not caplog.records


def test_failures_are_counted_and_their_questions_kept(read, caplog):
    requests = [request(key, prompt) for key, prompt in zip("12345", "QQRST", strict=True)]
    refused = {
        "custom_id": "3",
        "response": {"status_code": 429, "body": {"error": {"message": "Slow down"}}},
    }
    expired = [{"custom_id": key, "response": None, "error": {"code": "batch_expired"}} for key in "25"]
    rows = read(
        requests,
        [result("1", "a"), result("1", "a"), result("9", "z")],
        [refused, *expired],
        [result("5", "again")],
    )
    assert [(texts(row), row.status) for row in rows] == [
        (["a"], "ok"),
        ([], "the request failed: Slow down"),
        ([], "the batch has no result for it"),
        (["again"], "ok"),
        (["z"], "ok"),
    ]
    counts = {message.split(" (")[0] for message in caplog.messages}
    assert counts == {
        "Requests that failed: 2",
        "Requests with no result: 1",
        "Batch results with no request: 1",
    }


def test_an_anthropic_batch(read):
    params = {"model": "m", "messages": [{"role": "user", "content": [{"type": "text", "text": "Q"}]}]}
    failure = {"type": "errored", "error": {"type": "error", "error": {"message": "Overloaded"}}}
    outcomes = [{"type": "succeeded", "message": anthropic(TEXT)}] * 2 + [{"type": "expired"}, failure]
    (row,) = read(
        [{"requests": [{"custom_id": str(key), "params": params} for key in range(4)]}],
        [{"custom_id": str(key), "result": outcome} for key, outcome in enumerate(outcomes)],
    )
    assert (row.question.text, texts(row)) == ("Q", ["Lima", "Lima"])


def test_batches_of_responses_and_of_gemini(read):
    requests = [
        {"custom_id": "r", "body": {"input": "Q"}},
        {"key": "g", "request": {"contents": [{"parts": [{"text": "R"}]}]}},
    ]
    results = [
        {"custom_id": "r", "response": {"body": response(OUTPUT_TEXT)}},
        {"key": "g", "response": gemini({"text": "b"})},
    ]
    assert [(row.question.text, texts(row)) for row in read(requests, results)] == [
        ("Q", ["Lima"]),
        ("R", ["b"]),
    ]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([request("1", "Q")], "Name its results file too"),
        (
            [request("1", "Q"), request("1", "R"), result("1", "a")],
            "line 2: the custom_id '1' also names another",
        ),
        ([{"object": "chat.completion.chunk", "choices": [{"delta": {}}]}], "streamed reply"),
        ([{"object": "response", "output": 7}], "cannot be read as one"),
        ([{"custom_id": "1", "response": {"status_code": 200, "body": {"data": []}}}], "no model's reply"),
    ],
)
def test_what_cannot_be_joined_is_refused(read, lines, message):
    with pytest.raises(InputError, match=message):
        read(lines)

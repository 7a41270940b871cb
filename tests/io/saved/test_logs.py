import copy
import json
import pickle
import random
import struct
import subprocess
import sys
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import pyarrow
import pytest

from semunseen.errors import InputError
from semunseen.io.formats import decoding, jsonstream
from semunseen.io.saved.reading import Columns, read_saved
from tests.support.replies import texts, write_jsonl

CASES = Path(__file__).parents[2] / "cases"
HARNESS = json.loads((CASES / "08_lm_eval_samples.jsonl").read_text().splitlines()[0])
INSPECT, HELM, PROMPTFOO, JLKO = (
    json.loads((CASES / f"{name}.json").read_text())
    for name in ("09_inspect_log", "10_helm_scenario_state", "10_promptfoo", "29_semantic_uncertainty")
)
STATE, RESULT = HELM["request_states"][0], PROMPTFOO["results"]["results"][0]


@pytest.fixture
def read(tmp_path):
    return lambda *records, **columns: list(
        read_saved([write_jsonl(tmp_path / "log", *records)], Columns(**columns))
    )


@pytest.mark.parametrize(
    ("log", "advice"),
    [
        ({**HARNESS, "resps": [["42"]]}, "repeats: 10"),
        ({**INSPECT, "samples": INSPECT["samples"][:2]}, "--epochs 10"),
        ({"request_states": [{**STATE, "result": {"completions": [{"text": "a"}]}}]}, "num_trials=10"),
        ({"results": {"results": [RESULT]}}, "--repeat 10"),
        ({"q7": {**JLKO["q7"], "responses": []}}, "--num_generations"),
        ({"prompt": "Q", "response": "a", "sampled_responses": ["b"]}, "num_responses"),
    ],
)
def test_one_sample_gets_the_tools_own_advice(read, log, advice):
    with pytest.raises(InputError, match=f"one sample a question is not enough.*{advice}"):
        read(log)


def test_the_harness_of_old_and_its_targets(read):
    old = {"doc_id": 3, "doc": {"x": 1}, "arguments": [["Q:", {"temperature": 1}]], "resps": [["a", "b"]]}
    rows = read([{**old, "target": "So 2.\n#### 1,200"}, {**old, "doc_id": 4, "target": "['a', 'b']"}])
    assert [(row.question.text, row.question.gold) for row in rows] == [
        ("Q:", ("1,200",)),
        ("Q:", ("a", "b")),
    ]
    solution = "Half of 1 is $\\boxed{\\frac{1}{2}}$."
    (solved,) = read([{**old, "doc": {"solution": solution}, "target": solution}])
    assert solved.question.gold == ("\\frac{1}{2}",)
    assert read(HARNESS, gold="doc.question")[0].question.gold == ("What is 6 times 7?",)
    with pytest.raises(InputError, match=r"nothing at 'doc\.nope'"):
        read(HARNESS, gold="doc.nope")


def test_a_second_run_adds_samples_but_a_second_filter_does_not(read):
    assert len(read(HARNESS, {**HARNESS, "filter": "other"}, HARNESS)[0].samples) == 8


@pytest.mark.parametrize(
    "log",
    [
        {**HARNESS, "resps": [[["-1.5", "False"]], [["-0.5", "True"]]]},
        {"request_states": [{**STATE, "request": {"prompt": "Q a", "echo_prompt": True}}]},
    ],
)
def test_likelihoods_are_no_samples(read, log):
    with pytest.raises(InputError, match="likelihoods of given options"):
        read(log)


def test_inspects_options_calls_thinking_and_errors(read):
    def sample(epoch, *messages):
        output = {"choices": [{"message": message, "stop_reason": "stop"} for message in messages]}
        asked = {"input": [{"role": "user", "content": "Q", "id": f"m{epoch}"}], "choices": ["oak", "fir"]}
        return {**INSPECT["samples"][0], **asked, "target": "B", "epoch": epoch, "output": output}

    parts = [{"type": "reasoning", "reasoning": "Oak?"}, {"type": "text", "text": "B"}]
    call = {"content": "", "tool_calls": [{"id": "c", "function": "f", "arguments": {"n": 2}}]}
    (row,) = read({**INSPECT, "samples": [sample(1, {"content": parts}), sample(2, call), sample(3)]})
    assert texts(row) == ["B", '{"arguments": {"n": 2}, "name": "f"}', ""]
    assert (row.question.choices, row.question.gold) == (("oak", "fir"), ("B", "fir"))


def test_helms_options_tokens_and_temperatures(read):
    def state(logprob, temperature):
        result = {"completions": [{"text": "B", "tokens": [{"text": "B", "logprob": logprob}]}]}
        options = {"output_mapping": {"A": "Bergen", "B": "Oslo"}}
        return {**STATE, **options, "request": {"prompt": "P", "temperature": temperature}, "result": result}

    warm, cold = read({"request_states": [state(-1, 1), state(-2, 0), state(0, 1)]})
    assert ([sample.logprobs for sample in warm.samples], len(cold.samples)) == ([(-1,), None], 1)
    assert warm.question.gold == ("B", "Oslo")


def test_promptfoos_columns_stay_apart_and_its_keys_stay_out(read):
    provider = {"id": "https://me:SECRET@example.org/v1?key=SECRET", "config": {"token": "SECRET"}}
    case = {"assert": [{"type": "equals", "value": "{{city}}"}], "options": {"provider": provider}}
    variables = {"question": "Q", "city": "Oslo", "apiKey": "SECRET"}
    result = {**RESULT, "provider": provider, "testCase": case, "vars": variables}
    rows = read({"results": {"results": [result, {**result, "promptIdx": 1}] * 2}, "config": provider})
    assert [(len(row.samples), row.question.gold) for row in rows] == [(2, ("Oslo",))] * 2
    assert "SECRET" not in repr(rows)


def test_jlkos_question_without_an_answer_has_no_verdict(read):
    (row,) = read({"q7": {**JLKO["q7"], "reference": {"answers": {"text": []}}}})
    assert (row.question.unanswerable, row.hallucinated) == (True, None)


def test_a_pickle_is_refused_with_a_command_that_converts_it(tmp_path):
    (tmp_path / "a").write_bytes(pickle.dumps({"q7": {**JLKO["q7"], "embedding": range(3)}}))
    with pytest.raises(InputError, match="is a pickle") as refusal:
        read_saved([tmp_path / "a"])
    command = [sys.executable, "-c", str(refusal.value).split('"')[1]]
    (tmp_path / "b").write_bytes(subprocess.check_output(command, input=(tmp_path / "a").read_bytes()))
    assert texts(read_saved([tmp_path / "b"])[0]) == ["Ann Lee", "Bo Ek", "Ann Lee"]


def test_a_log_may_be_longer_than_a_record(read, monkeypatch):
    whole = read(INSPECT)
    monkeypatch.setattr(jsonstream, "MAX_RECORD", 600)
    for chunk in (1, 7, 64):
        monkeypatch.setattr(decoding, "_CHUNK", chunk)
        assert read({"number": 1234567.25, **INSPECT}) == whole


def zstandard_archive(members):
    """Each member in two frames, as inspect_ai writes a long one."""
    body = directory = b""
    for name, content in members.items():
        packed = b"".join(pyarrow.compress(half, "zstd", asbytes=True) for half in (content[:9], content[9:]))
        fields = struct.pack(
            "<5H3I2H", 63, 0, 93, 0, 33, zlib.crc32(content), len(packed), len(content), len(name), 0
        )
        directory += b"PK\1\2?\0" + fields + struct.pack("<3H2I", 0, 0, 0, 0, len(body)) + name.encode()
        body += b"PK\3\4" + fields + name.encode() + packed
    sizes = struct.pack("<4H2IH", 0, 0, len(members), len(members), len(directory), len(body), 0)
    return body + directory + b"PK\5\6" + sizes


def test_an_archive_packed_with_zstandard_and_damaged_ones(tmp_path):
    source, path = CASES / "09_inspect_log.eval", tmp_path / "a.eval"
    with zipfile.ZipFile(source) as archive:
        packed = zstandard_archive({name: archive.read(name) for name in archive.namelist()[::-1]})
    path.write_bytes(packed)
    assert list(read_saved([path])) == list(read_saved([source]))
    chance, refused = random.Random(0), 0
    for content in (packed, source.read_bytes()) * 100:
        at = chance.randrange(len(content))
        path.write_bytes(content[:at] + chance.randbytes(2) + content[at + 2 :])
        try:
            read_saved([path])
        except InputError:
            refused += 1
    assert refused > 100


def mutated(value, chance):
    """A copy with one member, at any depth, removed or replaced."""
    parent = whole = copy.deepcopy(value)
    while True:
        key = chance.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (parent[key] and isinstance(parent[key], (dict, list)) and chance.random() < 0.85):
            break
        parent = parent[key]
    parent[key] = chance.choice(
        [None, 0, -1.5, True, "", "x", "\ud83d", [], [[]], [None], ["x"], {}, {"a": 1}, [{}]]
    )
    if chance.random() < 0.15:
        del parent[key]
    return whole


STREAM = [json.loads(line[5:]) for line in (CASES / "11_stream.sse").read_text().split("\n\n")[:4]]
CALLS = json.loads((CASES / "16_tool_calls.jsonl").read_text())


@pytest.mark.parametrize("log", [[HARNESS], INSPECT, HELM, PROMPTFOO, JLKO, STREAM, [CALLS]])
def test_a_damaged_log_gives_strict_json_or_an_input_error(read, log):
    chance = random.Random(0)
    for _ in range(100):
        with suppress(InputError):
            for row in read(mutated(log, chance)):
                fields = [row.question.text, texts(row), row.question.metadata, row.question.messages]
                json.dumps(fields, allow_nan=False, ensure_ascii=False).encode()

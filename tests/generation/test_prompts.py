"""Options and conversations, from a question to what a model is sent and what the cache keeps."""

import pickle
from dataclasses import replace

import pytest

from semunseen import Detector, Question
from semunseen.config.presets import preset_files
from semunseen.models.messages import Chat
from tests.support.scripted_server import ScriptedServer, completion, wanted

HISTORY = (
    {"role": "system", "content": "Be brief."},
    {"role": "user", "content": "I am in Peru.", "name": "ann"},
    {"role": "assistant", "content": "Enjoy it."},
    {"role": "user", "content": "Its capital?"},
)
CHAT = Question("1", "Its capital?", messages=HISTORY)
QUIZ = Question("1", "Which {choices}?", gold=("B", "fir"), choices=("oak", "fir"))


class Listener:
    max_prompt_tokens = 400

    def __init__(self):
        self.prompts, self.seeds = [], []

    def identity(self):
        return {}

    def count_tokens(self, prompt):
        return len(prompt)

    def generate(self, prompt, *, n, temperature, seed):
        self.prompts.append(prompt)
        self.seeds.append(seed)
        return ["True"] * n


def ask(*questions, estimators=("emp",), **settings):
    backend = Listener()
    results = Detector("exact", backend=backend, estimators=estimators, settings=settings).ask_many(questions)
    return backend, results


def picture(url):
    parts = [{"type": "image_url", "image_url": {"url": url}}, {"type": "text", "text": "What?"}]
    return Question("1", "What?", messages=({"role": "user", "content": parts},))


@pytest.mark.parametrize("preset", preset_files("prompts", None))
def test_every_prompt_shows_the_options(preset):
    backend, _ = ask(QUIZ, estimators=["p-true"], prompts=preset)
    assert "Proposed answer" in backend.prompts[-1]
    assert all("Which {choices}?\nA. oak\nB. fir" in prompt for prompt in backend.prompts)


def test_a_template_may_place_the_options():
    backend, _ = ask(QUIZ, **{"prompts.answer": "{choices}|{question}"})
    assert backend.prompts[0] == "A. oak\nB. fir|Which {choices}?"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (QUIZ, replace(QUIZ, choices=("fir", "oak"))),
        (CHAT, replace(CHAT, messages=HISTORY[1:])),
        (picture("data:,a"), picture("data:,b")),
    ],
)
def test_other_options_or_turns_have_their_own_seeds_and_samples(one, other):
    backend, _ = ask(one, other)
    assert len(set(backend.seeds)) == 4
    assert len(set(backend.prompts)) == 2
    assert not ask(other, one)[0].prompts


def test_a_plug_in_gets_the_transcript_and_the_messages():
    prompt = pickle.loads(pickle.dumps(ask(CHAT)[0].prompts[0]))
    assert str(prompt).split("\n\n") == [
        *(
            "System: Be brief.",
            "User: I am in Peru.",
            "Assistant: Enjoy it.",
            "User: Its capital?",
            "Assistant:",
        )
    ]
    assert prompt == Chat(HISTORY)


def test_a_chosen_prompt_shapes_only_the_last_turn():
    backend, _ = ask(CHAT, estimators=["p-true"], prompts="reasoning")
    assert all(prompt.messages[:-1] == list(HISTORY[:-1]) for prompt in backend.prompts)
    assert "step by step" in backend.prompts[0].messages[-1]["content"]
    assert "Proposed answer" in backend.prompts[-1].messages[-1]["content"]


def test_a_long_conversation_loses_its_passage_but_never_a_turn():
    long = replace(CHAT, messages=({"role": "system", "content": "word " * 99}, *HISTORY[1:]))
    backend, (fitted, failed) = ask(replace(CHAT, context="word " * 99), long)
    assert (fitted.status, backend.prompts[0].messages[:-1]) == ("ok", list(HISTORY[:-1]))
    assert "the conversation is too long" in failed.status


def test_a_server_gets_the_messages_and_its_grader_the_options():
    sent = []

    def script(body):
        sent.append(body["messages"])
        return completion(["correct"] * wanted(body))

    with ScriptedServer(script) as server:
        settings = {"model.base_url": server.url, "grader": "openai", "grader.base_url": server.url}
        detector = Detector("exact", backend="openai", estimators=["emp"], settings=settings)
        detector.ask_many([CHAT])
        assert sent == [list(HISTORY)] * 2
        detector.ask_many([QUIZ, replace(QUIZ, choices=("elm", "fir"))])
    graded = [turns[0]["content"] for turns in sent if turns[0]["content"].startswith("Grade")]
    assert sorted("A. elm" in prompt for prompt in graded) == [False, True]

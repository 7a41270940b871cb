import pytest

from semunseen.config.loading import load_settings
from semunseen.config.overrides import single


def settings(arguments, folder=None):
    return load_settings(single(arguments.split()), folder)


@pytest.mark.parametrize(
    ("arguments", "prompts", "limit"),
    [
        ("dataset=gsm8k model=openai", "reasoning", 512),
        ("dataset=math500 model=deepseek", "reasoning", 2048),
        ("dataset=math500", "reasoning", 256),
        ("dataset=math500 model=openai model.max_new_tokens=9 prompts=brief", "brief", 9),
        ("dataset=gsm8k model=gpt2", "brief", 32),
        ("dataset=gsm8k model=openai model.stop=[\\n]", "brief", 64),
        ("dataset=gsm8k model._target_=my.Model", "reasoning", None),
        ("prompts=reasoning model=openai", "reasoning", 512),
    ],
)
def test_a_preset_suggests_prompts_and_a_limit(arguments, prompts, limit):
    loaded = settings(arguments)
    assert (loaded.choices["prompts"], loaded.model.get("max_new_tokens")) == (prompts, limit)
    assert "suggests" not in loaded.dataset


def test_an_experiment_comes_before_a_suggestion(tmp_path):
    (tmp_path / "experiment").mkdir()
    (tmp_path / "experiment/mine.yaml").write_text(
        "# @package _global_\ndefaults:\n  - override /prompts: brief\nmodel: {max_new_tokens: 9}\n"
    )
    loaded = settings("experiment=mine dataset=gsm8k", tmp_path)
    assert (loaded.choices["prompts"], loaded.model["max_new_tokens"]) == ("brief", 9)

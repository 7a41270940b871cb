import os

from semunseen.credentials import redacted, scrub, secrets_of, without_credentials


def test_keys_are_hidden_at_any_depth_and_in_addresses():
    settings = {
        "base_url": "https://me:pass@example.test/v1?sig=secret",
        "headers": {"Authorization": "Bearer x", "X-Api-Key": "y"},
        "max_new_tokens": 5,
        "eos_token": "</s>",
    }
    assert redacted(settings) == {
        "base_url": "https://example.test/v1",
        "headers": {"Authorization": "[hidden]", "X-Api-Key": "[hidden]"},
        "max_new_tokens": 5,
        "eos_token": "</s>",
    }


def test_a_cache_key_ignores_credentials_and_sees_all_else_without_showing_it():
    def key(**changes):
        return without_credentials(
            {"apiToken": "a", "model_key": "m1", "url": "http://u:p@h/?key=1&m=1"} | changes
        )

    assert key() == key(apiToken="b") == key(url="http://u:q@h/?key=2&m=1")
    assert key(model_key="m2") != key() != key(url="http://u:p@h/?key=1&m=2")
    assert "m1" not in str(key())


def test_an_address_in_a_message_loses_its_credentials():
    assert scrub("500 for url: http://u:hunter2@h/g?key=SECRET", []) == "500 for url: http://h/g"


def test_a_key_from_the_environment_is_scrubbed(monkeypatch):
    monkeypatch.setenv("THEIR_API_KEY", "sk-0123456789")
    assert scrub("refused sk-0123456789", secrets_of(os.environ)) == "refused [key]"

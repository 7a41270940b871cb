"""Chat messages in OpenAI's layout, whose content is a text or a list of parts."""

from collections.abc import Mapping
from typing import Any

Message = Mapping[str, Any]


def message_text(message: Message) -> str:
    content = message.get("content") or ""
    return (
        content if isinstance(content, str) else "\n".join(part["text"] for part in content if "text" in part)
    )


def is_text_only(message: Message) -> bool:
    """False for a message with an image, a sound or a file."""
    content = message.get("content") or ""
    return isinstance(content, str) or all("text" in part for part in content)

"""Rules about text that several stages share."""

import re
import unicodedata
from typing import NamedTuple

THINKING_OPENS = "<think>"
THINKING_CLOSES = "</think>"
_TAGS = "think|thinking|thoughts?|reasoning|scratchpad|reflection|seed:think|mm:think"


class Tags(NamedTuple):
    """What opens a reply's thinking, and what closes it."""

    opens: re.Pattern[str]
    closes: re.Pattern[str]


THINK = Tags(re.compile(THINKING_OPENS), re.compile(THINKING_CLOSES))
ANY_THINKING = Tags(
    re.compile(
        rf"<(?:{_TAGS})>|\[THINK\]|◁think▷|<\|(?:begin_of_thought|start_thinking)\|>|<\|channel>thought"
        r"|(?:<\|start\|>assistant)?<\|channel\|>analysis|Here is my thought process:",
        re.IGNORECASE,
    ),
    re.compile(
        rf"</(?:{_TAGS})>|\[/THINK\]|◁/think▷|<\|(?:end_of_thought|end_thinking)\|>|<channel\|>|assistantfinal"
        r"|<\|channel\|>(?:final|commentary)(?:[^<]|<\|constrain\|>){0,80}<\|message\|>"
        r"|^Here is my response:",
        re.IGNORECASE | re.MULTILINE,
    ),
)

# Scripts written without spaces count a character as a word.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
# Python's \w leaves out the vowel signs of Indic scripts.
_LETTER = rf"(?:[^\W_{_UNSPACED}]|[\u0900-\u0963\u0966-\u0dff])"
_WORD = re.compile(rf"[{_UNSPACED}]|(?:(?<!\w)-)?\d+(?:[.,]\d+)*(?!\w)|{_LETTER}+[+#]*")


def canonical(answer: str) -> str:
    """The form in which answers equal up to NFC, letter case, spacing and a final full stop coincide."""
    folded = " ".join(unicodedata.normalize("NFC", answer.casefold()).split())
    return folded.removesuffix(".").removesuffix("。").rstrip() or folded


def words(text: str) -> list[str]:
    """The lower-case words of a text. A number keeps its sign and its decimals."""
    return _WORD.findall(unicodedata.normalize("NFC", text.casefold()))


def after_thinking(reply: str, tags: Tags = ANY_THINKING) -> str:
    """What a reply says once it has thought; "" if it never stopped thinking."""
    said = tags.closes.split(reply)[-1].strip()
    return "" if tags.opens.match(said) else said


def fill(template: str, **values: str) -> str:
    """Put each value in the place of its `{name}`. Other braces, and those in the values, stay text."""
    return re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), template)

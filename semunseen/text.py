"""Rules about text that several stages share."""

import re
import unicodedata
from typing import NamedTuple

THINKING_OPENS = "<think>"
THINKING_CLOSES = "</think>"
_TAGS = (
    "(?:think|thinking|thoughts?|reasoning)(?:_process)?|reason|analysis|scratch_?pad|reflection"
    "|inner_monologue|seed:think|mm:think"
)


class Tags(NamedTuple):
    """What opens a reply's thinking, and what closes it."""

    opens: re.Pattern[str]
    closes: re.Pattern[str]


THINK = Tags(re.compile(THINKING_OPENS), re.compile(THINKING_CLOSES))
ANY_THINKING = Tags(
    re.compile(
        rf"<\|?(?:{_TAGS})\|?>|\[THINK(?:ING)?\]|◁think▷|<\|(?:begin_of_thought|start_thinking)\|>"
        r"|<\|channel>thought"
        r"|(?:<\|start\|>assistant)?<\|channel\|>analysis|Here is my thought process:",
        re.IGNORECASE,
    ),
    re.compile(
        rf"<\|?/(?:{_TAGS})\|?>|\[/THINK(?:ING)?\]|◁/think▷|<\|(?:end_of_thought|end_thinking)\|>"
        r"|<channel\|>|assistantfinal|^\.\.\.done thinking\."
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


def last_box(solution: str) -> str | None:
    """What a published solution has in its last LaTeX box."""
    boxes = list(re.finditer(r"\\(?:boxed|fbox)(?![a-z])\s*", solution))
    rest, depth = solution[boxes[-1].end() :] if boxes else "", 0
    if rest and not rest.startswith("{"):  # as in $\boxed 2$
        return rest.partition("$")[0]
    for brace in re.finditer(r"\\.|[{}]", rest):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if not depth:
            return rest[1 : brace.start()]
    return None


def fill(template: str, **values: str) -> str:
    """Put each value in the place of its `{name}`. Other braces, and those in the values, stay text."""
    return re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), template)

"""Whether a question asks for a value, and a reply works one out."""

import re

from semunseen.extraction.final import CONCLUDES
from semunseen.extraction.found import last_sentences
from semunseen.extraction.statements import is_code
from semunseen.records import Question

ARITHMETIC = re.compile(
    r"\d[^\n=\d]{0,20}(?:[-+*/×÷x]|\\times|\\cdot|\\div|\}\{)[^\n=\d]{0,6}\d[^\n=]{0,30}="
)
_IN_WORDS = re.compile(
    r"\d (?:plus|minus|times|(?:divided|multiplied) by) \$?[\d.]{1,20},? (?:is|equals|gives)"
)
_ASKS_AMOUNT = re.compile(
    r"\b(?:how (?:many|much|long|far|old|fast)|calculate|compute|solve|evaluate|simplify|find"
    r"|what(?:['’]s| is| was| will| percent\w*| fraction)"
    r"|cuánt\w+|combien|wie ?viele?|quant[oaie]s?|сколько)\b|多少",
    re.IGNORECASE,
)
# A last sentence that asks for a name, or for yes or no.
_ASKS_OTHER = re.compile(
    r"(?!.*\b(?:how|what(?! day)|number|value|integer)\b)(?:.*[,:] )?"
    r"(?:who|whose|which|where|why|what day|is|are|was|were|does|do|did|will|can(?! you))\b.*\?$",
    re.IGNORECASE,
)
_LAST_SENTENCE = 300
_YEAR = re.compile(r"\b(?:in|by|since|and) (?:1[5-9]|20)\d\d\b")
AMOUNT = re.compile(
    r"\d+(?:[.,]\d+)?|\b(?:two|three|four|five|six|seven|eight|nine|ten|twelve|twenty|half|twice|dozen)\b",
    re.I,
)


def is_calculation(question: Question, reply: str) -> bool:
    """Whether the reply works a value out, as against mentioning numbers."""
    if len(reply) < 12 or not AMOUNT.search(question.text) or is_code(reply, len(reply) - 4):
        return False
    asked = question.text[-_LAST_SENTENCE:]
    if any(_ASKS_OTHER.match(asked, *span) for span in last_sentences(asked)[:1]):
        return False
    asks = _ASKS_AMOUNT.search(question.text)
    if ("=" in reply and ARITHMETIC.search(reply)) or _IN_WORDS.search(reply):
        return bool(asks) or len(AMOUNT.findall(question.text)) > 1
    if not asks:
        return False
    given, used = (set(AMOUNT.findall(_YEAR.sub("", text.lower()))) for text in (question.text, reply))
    sentences = last_sentences(reply)
    if len(given) < 2 or len(used) < 3 or len(sentences) < 2:
        return False
    uses_given = len(given & used) > 1
    concludes = bool(CONCLUDES.match(reply, sentences[0][0]))
    if asks[0].lower().startswith(("what", "find")) and "=" not in reply:
        return uses_given and concludes and bool(AMOUNT.search(reply, *sentences[0]))
    return uses_given or concludes

"""Which option of a multiple-choice question an answer names by its letter."""

import re
from string import ascii_uppercase

from semunseen.records import Question
from semunseen.values import read_value

_DECORATION = re.compile(r"\\(?:text\w{0,2}|math\w\w)|\\[()\[\]]|[*_`${}\"“”]")
_LETTER = re.compile(r"(?<![\w'’/°\\-])(?<!\w\.)([A-Za-z])(?![\w'’+#/&-]|\.\w)")
_LINKS = r"(?:is|was|and|or|because|since|seems|fits|as)\b"
_WORD_FOLLOWS = re.compile(rf" (?!{_LINKS})\w")
_SENTENCE_STARTS = re.compile(r"(?:\A|[.!?:\n)])\s*\Z")
_OPTION = r"[\s:,]*(?:(?:the )?(?:option|choice|letter) )?[(\[]?\Z"
_CHOOSES = re.compile(
    r"(?i)(?:\\boxed|\b(?:answer|(?:correct|right|best) (?:option|choice|one))(?: is| would be| must be)?"
    rf"|\b(?:choose|pick|select|go with)){_OPTION}"
)
_CONCLUDES = re.compile(
    rf"(?i)\b(?:so|thus|therefore|hence|leaves|actually),?(?: it(?:'s| is| must be))?{_OPTION}"
)
_APPROVED = re.compile(r"[)\]]? is (?:the )?(?:correct|right|best|answer)\b")
_DENIES = re.compile(
    rf"(?i)(?:\b(?:not|nor|neither|than|unlike|out|eliminate)|n't)(?: be| choose| pick)?{_OPTION}"
)
_DENIED = re.compile(r"[)\]]? (?:is|was) ?(?:n't|not|wrong|incorrect|false|a trap|a distractor|tempting)")
_OTHER_GUESS = re.compile(r"[)\]]?,? (?:or|and) (?:maybe )?\(?[A-Z](?![\w']| (?!is\b|are\b)[a-z])")
_LISTED = re.compile(r"(?:^|\s)\(?([A-Z])[.):] +")
_REACH = 40  # characters either side of a letter


def options_of(question: Question) -> dict[str, str]:
    """Each option's text by its letter. A saved row may list them only in the question."""
    if question.choices:
        return dict(zip(ascii_uppercase, question.choices, strict=False))
    _, *listed = _LISTED.split(question.text)
    letters, texts = listed[::2], [text.partition("\n")[0].strip() for text in listed[1::2]]
    start = len(letters) - 1 - letters[::-1].index("A") if "A" in letters else len(letters)
    in_order = len(letters) - start > 1 and ascii_uppercase.startswith("".join(letters[start:]))
    return dict(zip(letters[start:], texts[start:], strict=True)) if in_order else {}


def as_letter(text: str) -> str | None:
    value = read_value(text)
    return value.key if value.kind == "letter" and isinstance(value.key, str) else None


def named_letters(answer: str) -> tuple[set[str], bool]:
    """The letters that an answer gives, and whether it gives them outright rather than in passing."""
    if letter := as_letter(answer):
        return {letter}, True
    text = _DECORATION.sub("", answer.replace("\\boxed", "\\boxed ")).strip()
    chosen, concluded, leading, mentioned = set[str](), set[str](), set[str](), set[str]()
    for found in _LETTER.finditer(text):
        before, after = (
            text[max(0, found.start() - _REACH) : found.start()],
            text[found.end() : found.end() + _REACH],
        )
        letter = found[1].upper()
        if _is_word(found[1], before, after) or _DENIES.search(before) or _DENIED.match(after):
            continue
        guesses = {letter, "?"} if _OTHER_GUESS.match(after) else {letter}
        if _CHOOSES.search(before) or _APPROVED.match(after):
            chosen = guesses
        elif _CONCLUDES.search(before):
            concluded = guesses
        elif before in ("", "(", "[") and after.startswith((".", ")", "]", ":", ",", "\n", " -", " (")):
            leading = guesses
        elif found[1].isupper() or before.endswith("("):
            mentioned |= guesses
    outright = chosen or concluded or leading
    return outright or mentioned, bool(outright)


def _is_word(letter: str, before: str, after: str) -> bool:
    """The article, the pronoun, or a variable."""
    if not _WORD_FOLLOWS.match(after):
        return False
    return letter == "I" or letter.islower() or (letter == "A" and bool(_SENTENCE_STARTS.search(before)))

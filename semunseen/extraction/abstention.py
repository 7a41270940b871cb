"""Whether a reply declines to answer."""

import re

from semunseen.extraction.found import last_sentences
from semunseen.records import Question
from semunseen.text import words

_NOT = r"(?: not|n't|nt)"
_SOURCE = (
    r"(?:passage|context|text|document|article|paragraph|excerpt|question|information|source|problem"
    r"|result)s?"
)
_TELL = (
    r"(?:answer|say|tell|determine|provide|give|find"
    r"|help(?! \w+ing\b| but)|assist|recall|remember|confirm|verify|identify"
    r"|know|solve|calculate|be sure|be certain|comply|access|browse|reveal|predict|share|locate|comment"
    r"|fulfill?|do (?:that|this))"
)
_TOLD = r"(?:answered|determined|known|found|specified|stated|mentioned|provided|given|available|inferred)"
_THIS = r"(?:it|this|that|(?:(?:the|this|that) )?(?:answer|question|information|problem))"
_DECLINING = "|".join(
    (
        rf"(?:i|we) (?:\w+ly |just )?(?:do|did){_NOT} (?:\w+ly )?(?:know|recall|remember|have "
        r"(?:\w+[ -]){0,4}?(?:info\w*|data|knowledge|access|answer|details|context|idea|clue|ability|way))\b",
        rf"(?:i|we)(?: can(?:not|'t| not)| could{_NOT}| won't(?: be able to)?"
        rf"|(?:'m| am| was|'re| are) (?:unable|not able) to) (?:\w+ly )?{_TELL}\b",
        r"i(?:'m| am) (?:\w+ly )?(?:not (?:\w+ly |quite |100% )?(?:sure|certain|aware|familiar|confident)"
        r"|unsure|uncertain)\b",
        r"i(?: have|'ve| have got) no (?:idea|clue|information|knowledge|way|answer|comment|records?)\b",
        r"i (?:lack (?:\w+ ){0,2}(?:info\w*|data|knowledge|context)|don't think i (?:know|can))\b",
        rf"none of the (?:\w+ )?{_SOURCE} (?:\w+ )?(?:say|state|mention|specif|provide|answer|contain)",
        rf"(?:the|this|that) (?:(?! (?:is|are|was|were|and|who) )[^,]){{1,80}} "
        rf"(?:is|are|was){_NOT} (?:\w+ly )?(?:{_TOLD} |clear )?(?:in|from) the (?:\w+ )?{_SOURCE}\b",
        r"i(?:(?: must| have to)? (?:decline|refuse|abstain)|(?:'d| would) (?:rather|prefer) not)\b",
        rf"(?:(?:the|this|that|your) (?:\w+ )?{_SOURCE}(?: \w+){{0,2}}?|it) do(?:es)?{_NOT} (?:\w+ly )?"
        r"(?:say|state|mention|specify|provide|answer|name|(?:contain|give|include"
        r"|indicate|tell|address)(?=.* (?:information|answer|details|wh\w+|how)\b))\b",
        r"(?:(?:there(?: is|'s) )?(?:not enough|insufficient|no)|there isn't enough) (?:\w+ )?"
        r"(?:information|context|mention|data)"
        r"(?:$| (?:found|to|in|about|on|of|is|was|provided|given|available|regarding)\b)",
        r"(?:it(?: is|'s) |there is )?(?:impossible|not possible|unable|no way|hard) to "
        r"(?:answer|say|tell|determine|know)\b",
        rf"(?:{_THIS} )?(?:can(?:not|'t| not) be|is{_NOT}|not) {_TOLD}"
        r"(?:$| (?:(?:from|in|by|based on) the (?:\w+ )?"
        rf"{_SOURCE}|with|without|given|here|to me)\b)",
        rf"(?:{_THIS} is |it's )?(?:unknown|unanswerable|unclear|not clear|not answerable)"
        r"(?:$| (?:to me|from the|based|given|who|what|when|which)\b)",
        r"(?:(?:don't|do not|dont) know|not sure|unsure|no (?:idea|clue|answer(?: found)?|comment)"
        r"|dunno|idk|n/a"
        r"|can(?:not|'t) (?:answer|say|tell|determine))(?:$| (?:who|what|when|which|about|th(?:is|at))\b)",
        r"(?:yo )?no (?:lo )?sé\b|no (?:tengo (?:suficiente )?información|estoy segur|puedo responder)",
        r"je ne (?:le )?sais pas|je ne (?:peux pas répondre|suis pas sûr)|(?:eu )?não sei|non (?:lo )?so\b",
        r"(?:ich weiß|ich weiss|das weiß ich) (?:es |das )?(?:leider )?nicht|keine ahnung|ik weet het niet",
        r"(?:я )?не (?:знаю|могу ответить)|nie wiem|bilmiyorum",
        r"我?(?:不知道|不确定|不清楚|无法(?:回答|确定))|(?:わ|分)かりません|知りません|(?:잘 )?모르겠",
    )
)
_PREFACE = (
    r"(?:(?:the )?(?:final )?answer(?: is)?:? ?|i(?:'m| am) afraid |sorry |unfortunately |honestly |so "
    r"|therefore |thus |and ){0,3}"
)
_DECLINES = re.compile(rf"{_PREFACE}(?:{_DECLINING})")
# Clauses that go with declining: apologies, reasons and advice.
_ASIDE = re.compile(
    r"(?:hm+|well|sorry|unfortunately|honestly|therefore|thus|so|really|thanks|lo siento|désolée?|извините"
    r"|抱歉|对不起|すみません|sorry about that|(?:good|great) question)$|i apologi|my apolog|(?:es )?tut mir"
    r"|(?:i'm|i am) (?:\w+ )?(?:sorry|afraid|an? )|as an? (?:ai|language|large|text)"
    r"|(?:based on|according to|from|given) (?:the|my|this)\b[a-z ]*$|without\b"
    r"|(?:as of |since |because |as )?my (?:\w+ )?(?:knowledge|training|update|data)"
    rf"|(?:it|the (?:\w+ )?{_SOURCE}) (?:only|just|merely|discusses|describes|focuses|talks|is about)"
)
_ADVICE = re.compile(
    r"\b(?:please|kindly|(?:could|can|would|if) you|you (?:could|can|may|might|should)(?! be thinking| mean)"
    r"|recommend|i (?:\w+ )?suggest|consult|check(?:ing)?|let me know|happy to|feel free)\b"
)
_GUESS = re.compile(
    r"\b(?:i (?:think|believe|guess|suspect)|i(?:'d| would) (?:say|guess|go)|my (?:best )?guess|probably"
    r"|likely|perhaps|maybe|possibly|(?:might|may|could) be|answer is"
    r"|it(?: is|'s| was) (?!not|im|un|best|possible|an? ))"
)
# An answer given all the same, in the midst of declining or of advice.
_TELLS = re.compile(
    r"\b(?:I can tell you that|other than [A-Z]|[Ii]f you(?: are|'re) (?:referring|asking)\b[^\n]{0,200}"
    r", (?!please|I |you |could|can )[^,.\n]{1,80} (?:is|was|are|were) [^,.\n]{0,40}[A-Z\d])"
)
_CLAUSE_ENDS = re.compile(r"[.!?;:,](?:\s|$)|[\n。，！—–(]| - ", re.IGNORECASE)
_CONTRAST = re.compile(r"\b(?:but|however|though|although|that said|pero|mais|aber)\b", re.IGNORECASE)
_NAME_OR_NUMBER = re.compile(r"(?<=\s)[A-Z][a-z]+|\d+")
_ASKS_FOR_TITLE = re.compile(
    r"\b(?:song|title|album|film|movie|book|novel|hit|single|track)\b", re.IGNORECASE
)
_ASKS_FOR_WORDS = re.compile(r"\btranslate\b|\bin english\b|\bhow do you say\b", re.IGNORECASE)
_ASKS_IF_SAID = re.compile(
    r"(?:does|do|did) [^?]{1,60} (?:say|state|mention|specify) (?!wh|how)", re.IGNORECASE
)
_LONGEST = 1200


def declines(question: Question, reply: str) -> bool:
    """Whether the reply says that it has no answer, and then offers none."""
    if len(reply) > _LONGEST:
        return False
    declined = False
    for contrasts, part in enumerate(_CONTRAST.split(reply)):
        # After "but" comes an answer, unless it is more declining or mere advice.
        excused = False
        for clause in _CLAUSE_ENDS.split(part):
            plain = _plain(clause)
            if _DECLINES.match(plain):
                declined = excused = True
            elif declined and _ADVICE.search(plain):
                excused = True
            elif not _is_aside(plain) and (
                not declined or (contrasts and not excused) or _offers_answer(question, clause, plain)
            ):
                return False
    return declined and not _TELLS.search(reply) and not _is_the_answer(question, reply)


def ends_declining(question: Question, reply: str) -> bool:
    """Whether some reasoning ends by giving up."""
    return any(declines(question, reply[start:end]) for start, end in last_sentences(reply)[:1])


def _plain(clause: str) -> str:
    return " ".join(clause.lower().replace("’", "'").replace("_", " ").strip(" \t\r*_\"'`“”<>[]).").split())


def _is_aside(plain: str) -> bool:
    return plain in ("", "answer", "final answer") or bool(_ASIDE.match(plain))


def _offers_answer(question: Question, clause: str, plain: str) -> bool:
    asked = set(words(question.text))
    new = set(words(plain)) - asked
    named = {name.lower() for name in _NAME_OR_NUMBER.findall(clause.strip())} - asked
    return bool(named or _GUESS.search(plain) or (new and len(plain.split()) <= 3))


def _is_the_answer(question: Question, reply: str) -> bool:
    """The words may be a title, as "I Can't Help Myself" is, a translation, or one of the options.

    Asked whether a text says something, "it does not" is an answer too.
    """
    capitals = sum(word[0].isupper() for word in reply.split())
    is_title = capitals > max(1, 0.7 * len(reply.split())) and not reply.isupper()
    return bool(
        (is_title and _ASKS_FOR_TITLE.search(question.text))
        or _ASKS_FOR_WORDS.search(question.text)
        or (_ASKS_IF_SAID.match(question.text) and not re.search(r"\bI\b", reply))
        or _plain(reply) in map(_plain, question.choices)
    )

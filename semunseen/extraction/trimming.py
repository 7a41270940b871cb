"""Cut from a reply its leaked special tokens, and what it invents after its turn should have ended."""

import re
from dataclasses import replace

from semunseen.extraction.final import stated_answer
from semunseen.extraction.tokens import part_of
from semunseen.records import Question, Sample
from semunseen.text import words

_STARTS = re.compile(
    r"(?:\s{0,9}(?:<(?:s|bos|pad|output|response)>|<[|｜](?:begin.of.(?:text|sentence|solution)|start_response"
    r"|assistant|python_tag)[|｜]>|<(?:\|im_start\||start_of_turn)>(?:assistant|model)"
    r"|<\|start_header_id\|>assistant<\|end_header_id\|>|assistant(?::|\n\n))){1,9}",
    re.IGNORECASE,
)
# A token in quotes is being talked about, and the end of one channel is not the end of the reply.
_ENDS = re.compile(
    r"(?:</s>|<(?:eos(?:_token)?|pad|end_of_turn|start_of_turn|turn\||/output|/response)>"
    r"|\[(?:INST|\|endofturn\||end of text)\]|<\|start_header_id\|>user"
    r"|<[|｜](?:im_end|im_start|endoftext|end.of.(?:text|sentence|turn|solution|turn_token)|eo[tms](?:_id)?"
    r"|end(?!\|>\s{0,2}<\|start)|end_response|return|call|user)[|｜]>)(?![`'\"])",
    re.IGNORECASE,
)
_NEXT = re.compile(
    r"(?:^(?:-{3,9}\n{1,3})?[ #*\[]{0,6}(?:\d\d?\. )?"
    r"|(?<=\s)(?=(?:Question|Q):[^\n]{1,300}(?:\s(?:Answer|A):|\?\Z)))"
    r"(?:(?P<asks>Question|QUESTION|Q|Human|User|USER|Frage|Pregunta|问题)"
    r"|Problem|Passage|Context|Instruction|(?:Question|Problem|Q) ?\d{1,3})[*\]]{0,2} ?[:：]"
    r"|^(?P<turn>user)\n(?=[^\n]{1,300}\s{1,3}assistant\n)|^The following are multiple choice",
    re.MULTILINE,
)
_PREAMBLE = re.compile(
    r"(?:let['’]s|let me|sure|okay|ok|certainly|here|to (?:answer|solve))\b", re.IGNORECASE
)
_MOST_HEADINGS = 20


def without_special_tokens(question: Question, reply: Sample) -> Sample:
    text = reply.text
    if "<" not in text and "[" not in text and "assistant" not in text[:20].lower():
        return reply
    start = opening.end() if (opening := _STARTS.match(text)) else 0
    token = _ENDS.search(text, start)
    if token and token[0] not in question.text:
        return _ended(reply, start, token.start())
    return _between(reply, start, len(text)) if start else reply


def without_run_on(question: Question, reply: Sample) -> Sample:
    text = reply.text
    for _, heading in zip(range(_MOST_HEADINGS), _NEXT.finditer(text), strict=False):
        before = text[: heading.start()].strip()
        line = set(words(text[heading.end() : heading.end() + 300].strip().partition("\n")[0]))
        restates = bool(line) and len(line & set(words(question.text))) >= 0.9 * len(line)
        if not before:
            if restates:
                continue
            # The reply is itself a list of questions, or a dialogue.
            return reply
        answered = stated_answer(before)
        leads_up = (
            before.endswith(":")
            or _PREAMBLE.match(before)
            or (restates and (":" in before or len(before) > 60))
        )
        if answered or (not leads_up and (heading["asks"] or heading["turn"] or len(before.split()) <= 3)):
            return _ended(reply, 0, heading.start())
    return reply


def _ended(reply: Sample, start: int, end: int) -> Sample:
    """A token limit that struck later did not cut the answer short."""
    part = _between(reply, start, end)
    return replace(part, finish="stop") if part.finish == "length" else part


def _between(reply: Sample, start: int, end: int) -> Sample:
    text = reply.text[start:end]
    start += len(text) - len(text.lstrip())
    return part_of(reply, start, start + len(text.strip()))

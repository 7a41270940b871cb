"""A part of a reply as a sample of its own, with the log-probabilities of that part."""

from itertools import accumulate, pairwise

from semunseen.records import Sample

# How tokenizers spell white space in their vocabularies.
_SPACES = str.maketrans("Ġ▁Ċ", "  \n")


def part_of(sample: Sample, start: int, end: int) -> Sample:
    """Where the part's tokens cannot be found, it keeps the log-probabilities of the whole."""
    text = sample.text
    if not (text[:start].strip() or text[end:].strip()):
        return Sample(text[start:end], sample.logprobs, sample.tokens, sample.finish)
    if sample.logprobs and sample.tokens:
        before = text[:end].lstrip()
        at = "".join(sample.tokens).translate(_SPACES).find(before.translate(_SPACES))
        first, last = at + len(before) - (end - start), at + len(before)
        spans = enumerate(pairwise(accumulate(map(len, sample.tokens), initial=0)))
        # A token that holds only the first bytes of a character is empty, and belongs with what follows.
        within = [
            index for index, (begin, stop) in spans if begin < last and (stop > first or begin == first)
        ]
        if at >= 0 and within:
            kept = slice(within[0], within[-1] + 1)
            return Sample(text[start:end], sample.logprobs[kept], sample.tokens[kept], sample.finish)
    return Sample(text[start:end], sample.logprobs, None, sample.finish)

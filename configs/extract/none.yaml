# The whole reply, compared as text.
_target_: semunseen.extraction.final.Verbatim

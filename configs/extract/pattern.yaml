# The last match of your regular expression, or its first group.
_target_: semunseen.extraction.pattern.PatternAnswer
pattern: ???

# The question as it is, below its passage and above its options.
defaults:
  - brief
  - _self_

answer: "{passage}{question}"
passage: "{context}\n\n"

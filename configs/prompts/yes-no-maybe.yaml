# Asks for one word: yes, no or maybe.
defaults:
  - brief
  - _self_

answer: |-
  {passage}Question: {question}
  Reply with one word: yes, no or maybe.
  Answer:

# Asks for the letter of an option.
defaults:
  - brief
  - _self_

answer: |-
  Choose the best option. Reply with its letter, and no explanation.

  {passage}Question: {question}
  Answer:

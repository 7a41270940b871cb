# Asks for a worked solution that ends with the final answer.
defaults:
  - brief
  - _self_

answer: |-
  Work through the question step by step. End with a line that starts with "Final answer:" and holds nothing but the answer.

  {passage}Question: {question}
  Solution:

suggests:
  max_new_tokens: 512

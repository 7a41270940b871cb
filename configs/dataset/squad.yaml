# SQuAD 2.0: questions about a Wikipedia passage. Only the answerable ones are used.
# Needs: the hub, or dataset.path
# Costs: free
_target_: semunseen.io.datasets.Squad
path: null  # the hub's copy; or the official dev-v2.0.json
context: true  # show the passage with the question

# Your own questions: JSONL, JSON, CSV, TSV, xlsx, Parquet, or plain text with one a line.
# Needs: dataset.path
# Costs: free
_target_: semunseen.io.datasets.QuestionFile
path: ???
context: true  # show the passage, where the file has one
unanswerable: false  # true includes the questions marked as having no answer
# null recognises a column by its name.
id_column: null
question_column: null
context_column: null
choices_column: null
gold_column: null
gold_as: null  # how the gold names an option: label, index (from 0), number (from 1) or text

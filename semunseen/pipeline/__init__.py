"""From questions or saved outputs to results: a stream of records through steps, then a second pass."""

"""Decide which judged answers count as hallucinations, for measuring the scores against."""

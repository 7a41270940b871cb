"""Scores of how little a question's answer can be trusted."""

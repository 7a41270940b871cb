"""Prompts, the roles and seeds of samples, and thinking removed."""

"""Saved outputs of a model, in the layouts of people, providers and other tools."""

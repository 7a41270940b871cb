"""Counts from files: tables, texts and spike trains."""

"""Bytes to tables and JSON records, whatever they are about."""

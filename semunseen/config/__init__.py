"""Configuration, read at the edge and validated once."""

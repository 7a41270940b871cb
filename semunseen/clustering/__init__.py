"""Group a question's samples by meaning."""

"""How a class, ours or a user's, becomes a component of a run."""

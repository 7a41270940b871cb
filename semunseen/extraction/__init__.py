"""From what a model wrote to the answer that is clustered and graded."""

"""The least-energy method: local search for good plans, beside branch and cut for proof."""

"""The paper's evaluation (Section 6), repeated."""

"""Fisher information: what a design can expect, and what censoring took from a sample."""

"""Numerical solvers that work on all the rows of a batch at once, and know no statistics."""

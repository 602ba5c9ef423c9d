"""Estimates that assume no law, and how far a fitted law lies from them."""

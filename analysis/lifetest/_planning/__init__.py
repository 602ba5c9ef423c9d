"""The duration and precision of a test that has yet to run, and the best scheme for it."""

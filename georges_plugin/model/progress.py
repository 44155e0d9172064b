"""Telling a caller how far a long computation has come."""

from collections.abc import Callable

Progress = Callable[[int], None] | None
"""Called after each step, with the number of steps."""

"""Evaluation, and fitting whatever ships fitted."""

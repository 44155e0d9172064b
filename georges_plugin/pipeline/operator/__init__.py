"""Storing an operator's decisions, approvals, cases and lessons."""

"""Comparing a cleaned page with its scan: what was lost, what is left over, and what is unsure."""

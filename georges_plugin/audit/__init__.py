"""Comparing a cleaned page with its scan. It knows nothing of the layout, on purpose."""

"""Rendered and artificially aged pages: the starter cases and the fixtures."""

"""Removing the ink that shows through a leaf, by comparing its two sides."""

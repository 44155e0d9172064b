"""Anchor words, their crops, and the dirtiness indexes. Arrays in, values out."""

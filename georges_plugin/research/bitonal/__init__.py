"""Scoring binarisation, and fitting its coefficients."""

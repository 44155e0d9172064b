"""Measuring how well the methods do."""

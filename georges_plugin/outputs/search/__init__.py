"""Searching inside a published document: its index, and IIIF Content Search."""

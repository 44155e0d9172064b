"""Splitting, straightening and cropping. Only `cutting.py` sees a page at its full size."""

"""Composing whole scans whose regions and marks are known, to fit the layout on."""

"""Looking at a published folder in a browser."""

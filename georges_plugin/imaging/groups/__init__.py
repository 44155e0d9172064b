"""What a page learns from the pages like it: in its own volume, and from an operator's lessons."""

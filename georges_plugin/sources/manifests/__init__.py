"""Reading a library's IIIF manifest."""

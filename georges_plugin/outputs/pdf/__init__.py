"""A document as one small, searchable PDF/A file."""

"""Taking a document through the hooks."""

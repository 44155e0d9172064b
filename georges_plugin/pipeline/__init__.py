"""The way of a page, of a document and of a collection, through the hooks."""

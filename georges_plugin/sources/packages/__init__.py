"""From what a library delivers to a document: its members, their order, and what is left over."""

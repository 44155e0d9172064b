"""The work of the commands that do not clean a document."""

"""A BagIt bag for a repository: the pages, their OCR, and METS with MODS and PREMIS."""

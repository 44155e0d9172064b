"""Writing OCR files, and moving their coordinates when a page is reframed."""

"""Writing the results: IIIF, PDF, OCR and plain image files."""

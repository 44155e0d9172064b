"""Moving an OCR file with the pixels of its page, in its own format."""

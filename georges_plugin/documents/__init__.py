"""Finding scans, pairing them with their OCR files, and decoding them."""

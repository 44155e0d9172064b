"""Files in: finding scans, pairing them with their OCR, and decoding both."""

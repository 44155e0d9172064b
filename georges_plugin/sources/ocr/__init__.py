"""ALTO, hOCR, PAGE and Tesseract, read into one model."""

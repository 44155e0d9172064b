"""Sorting a page into paper, text and pictures, without OCR. Arrays in, labels out."""

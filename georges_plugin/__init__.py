"""Case-based cleaning of scanned pages."""

"""Image files: decoding whatever libraries keep, and encoding plain ones."""

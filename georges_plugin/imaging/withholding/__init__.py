"""Telling the scans that a library may not want to publish."""

"""The SQLite sidecar that holds the cases."""

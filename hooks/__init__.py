"""Hook implementations: the built-in stages, and the adapters for hosts."""

"""Running pages and documents in other processes."""

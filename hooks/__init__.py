"""The built-in hook implementations, registered by entry point like any other plugin."""

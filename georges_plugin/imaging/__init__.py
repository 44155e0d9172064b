"""Image processing. It works on arrays only, and reads or writes no file but its own weights."""

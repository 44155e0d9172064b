"""The work of each command, without its options and messages."""

"""The state of a published folder: its journal, addresses, approvals and lock."""

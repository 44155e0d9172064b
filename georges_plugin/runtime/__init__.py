"""What a run needs besides the way of a page: workers, a lock, and the memory of earlier runs."""

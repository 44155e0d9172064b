"""Where the networks run, and their seed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import torch


@contextmanager
def seeded(seed: int) -> Iterator[torch.device]:
    """Yield the GPU if there is one. A host's own random numbers are left as they were."""
    # Under a lower OpenMP limit, PyTorch waits for ever for threads that never start.
    if (limit := os.environ.get("OMP_THREAD_LIMIT", "")).isdigit():
        torch.set_num_threads(max(min(torch.get_num_threads(), int(limit)), 1))
    with torch.random.fork_rng():
        torch.manual_seed(seed % 2**63)
        yield torch.device("cuda" if torch.cuda.is_available() else "cpu")

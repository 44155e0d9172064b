"""Starting PyTorch, the extra `deep`."""

import os
from importlib.util import find_spec

from georges_plugin.errors import UsageError
from georges_plugin.pipeline.workers.pool import usable_cores


def require_torch() -> None:
    if find_spec("torch") is None:
        raise UsageError("this needs PyTorch: pip install 'georges-plugin[deep]'")


def start_torch() -> None:
    """Load PyTorch for a command that runs one network at a time, on every core."""
    require_torch()
    os.environ.pop("OMP_THREAD_LIMIT", None)
    import torch

    torch.set_num_threads(usable_cores())

"""The neural methods of Tamrin 2022. Only this package imports PyTorch, the extra `deep`."""

import os
from collections.abc import Callable
from importlib.util import find_spec

from georges_plugin.errors import UsageError

Progress = Callable[[int], None] | None
"""Called after each step, with the number of steps."""


def require_torch() -> None:
    if find_spec("torch") is None:
        raise UsageError("this needs PyTorch: pip install 'georges-plugin[deep]'")


def start_torch() -> None:
    """For a command that runs one network at a time, on every core."""
    require_torch()
    os.environ.pop("OMP_THREAD_LIMIT", None)
    import torch

    from georges_plugin.pipeline.pool import usable_cores

    torch.set_num_threads(usable_cores())

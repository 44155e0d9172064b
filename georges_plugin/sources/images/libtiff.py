"""Hearing the errors of Pillow's libtiff, which prints them on stderr and carries on."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import _imaging

_Handler = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_void_p)
_ONE_AT_A_TIME = threading.Lock()  # there is one handler for the whole process


@contextmanager
def collect_errors() -> Iterator[list[bytes]]:
    """Yield a list of the routines that complain meanwhile, which Pillow does not tell."""
    errors: list[bytes] = []
    try:
        install = ctypes.CDLL(_imaging.__file__).TIFFSetErrorHandler
    except (AttributeError, OSError):  # where libtiff is linked in without its names
        install = None
    if install is None:
        yield errors
        return
    install.argtypes, install.restype = [ctypes.c_void_p], ctypes.c_void_p
    handler = _Handler(lambda routine, *_: errors.append(routine or b""))
    with _ONE_AT_A_TIME:
        theirs = install(handler)
        try:
            yield errors
        finally:
            install(theirs)

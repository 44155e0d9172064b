"""The package's log. It is silent until a host or a command adds a handler to `georges_plugin`.

Each message starts with the document and the page that it is about. The level INFO tells what was
decided, skipped or redone, and DEBUG adds what was read and how long each stage took.
"""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from georges_plugin.errors import GeorgesError, PluginError

PACKAGE = logging.getLogger("georges_plugin")
PACKAGE.addHandler(logging.NullHandler())

_subject: ContextVar[tuple[str, str]] = ContextVar("subject", default=("", ""))


def get_logger(name: str) -> logging.Logger:
    """Return a module's logger. Its records have the attributes `document` and `page`."""
    logger = logging.getLogger(name)
    logger.addFilter(_add_subject)
    return logger


def _add_subject(record: logging.LogRecord) -> bool:
    if not hasattr(record, "document"):  # a worker's record has it already
        record.document, record.page = subject = _subject.get()
        record.msg, record.args = ": ".join(filter(None, [*subject, record.getMessage()])), None
    return True


@contextmanager
def log_about(document: str, page: str = "") -> Iterator[None]:
    """Name this document and page in all that is logged meanwhile."""
    token = _subject.set((document, page))
    try:
        yield
    finally:
        _subject.reset(token)


@contextmanager
def log_time(logger: logging.Logger, stage: str) -> Iterator[None]:
    """Log how long the block took."""
    start = time.perf_counter()
    yield
    logger.debug("%s took %.0f ms", stage, 1000 * (time.perf_counter() - start))


def log_error(logger: logging.Logger, message: str, error: Exception) -> None:
    """Log a failure, with its traceback unless it is an input's fault that we foresaw."""
    is_foreseen = isinstance(error, GeorgesError) and not isinstance(error, PluginError)
    logger.error("%s", message, exc_info=None if is_foreseen else error)


class _Recorder(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.records: list[logging.LogRecord] = []

    def emit(self, record: logging.LogRecord) -> None:
        record.msg = self.format(record)  # a traceback can only be sent as text
        record.args = record.exc_info = record.exc_text = None
        self.records.append(record)


def call_with_log(
    level: int, function: Callable[[Any], Any], item: Any
) -> tuple[Any, list[logging.LogRecord]]:
    """Return a call's result, and its records for the main process to `replay`."""
    PACKAGE.setLevel(level)
    PACKAGE.handlers, PACKAGE.propagate = [recorder := _Recorder()], False
    return function(item), recorder.records


def replay(records: Iterable[logging.LogRecord]) -> None:
    """Hand a worker's records to this process's handlers."""
    for record in records:
        logging.getLogger(record.name).handle(record)

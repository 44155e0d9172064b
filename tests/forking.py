"""Our commands, each in a process of its own that is forked with the libraries already loaded.

Loading them takes a second, and the tests run hundreds of commands. Our own modules are still
imported afresh. The tests of packaging and of interruptions start the interpreter itself.
"""

import multiprocessing
import os
import sys
import warnings
from functools import cache
from importlib.metadata import entry_points
from multiprocessing import forkserver
from pathlib import Path
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory
from unittest.mock import patch

from georges_plugin import cli
from georges_plugin.pipeline.workers import pool

# Not PyTorch: loaded under a limit of one thread, it hangs when a command then asks for more.
LIBRARIES = ["cv2", "iiif_prezi3", "imagecodecs", "lxml.etree", "PIL.Image", "scipy.ndimage"]
LIBRARIES += ["click", "filelock", "loky", "pluggy", "pytesseract", "tifffile", "unittest.mock"]


@cache
def _context():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(LIBRARIES)
    # A test may have set a folder for temporary files whose path is too long for a socket.
    with patch.dict(os.environ, pool.ONE_THREAD), patch("tempfile.tempdir", None):
        forkserver.ensure_running()
    return context


def run_command(program, arguments, cwd=None, environment=None):
    """As `subprocess.run` would, with its output captured as text."""
    command, environment = [program, *map(str, arguments)], os.environ | (environment or {})
    with TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdout", "stderr")]
        process = _context().Process(target=_run, args=(command, cwd, environment, streams))
        process.start()
        process.join()
        return CompletedProcess(command, process.exitcode, *(s.read_text() for s in streams))


def _run(command, cwd, environment, streams):
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), number)
    os.chdir(cwd or ".")
    os.environ.clear()
    os.environ.update(environment)
    warnings.filterwarnings("error", category=DeprecationWarning, module="georges_")
    sys.argv = command
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    # The libraries were loaded with one thread each, so workers can be forked as usual.
    pool.own_this_process()
    pool._may_fork, cli.own_this_process = True, lambda: None
    entry_points(group="console_scripts")[command[0]].load()()

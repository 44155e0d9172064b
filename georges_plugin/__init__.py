"""Case-based cleaning of scanned pages: ALTO, hOCR or PAGE in, IIIF out.

The names below and `georges_plugin.hookspecs` are the public interface. Importing them loads no
numeric library.
"""

from georges_plugin.api import process_document
from georges_plugin.errors import GeorgesError
from georges_plugin.hookspecs import hookimpl
from georges_plugin.model.box import Box
from georges_plugin.model.frames import Frame
from georges_plugin.model.ocr import Line, OcrPage, Word
from georges_plugin.model.page_result import Derivatives, PageFailure, PageResult
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.reasons import Loss
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.model.triple import Triple
from georges_plugin.model.version import __version__
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.sources.configuration import load_settings

__all__ = [
    "Box",
    "Derivatives",
    "Frame",
    "GeorgesError",
    "Line",
    "Loss",
    "OcrPage",
    "PageFailure",
    "PageResult",
    "Prediction",
    "Report",
    "Settings",
    "Triple",
    "Word",
    "__version__",
    "hookimpl",
    "load_settings",
    "plugin_manager",
    "process_document",
]

"""What the user can choose."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit

from georges_plugin.errors import UsageError
from georges_plugin.languages import find_language
from georges_plugin.triple import Triple

DEFAULT_PORT = 8000
DEFAULT_BASE_URL = f"http://127.0.0.1:{DEFAULT_PORT}"
PUBLISHED_METHODS = ("approx1x1", "approx2x3", "interp1x1", "interp2x3", "extrap1x1", "extrap2x3")
DEFAULT_METHOD = "approx2x3"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `georges run`, under the same names. `jobs=None` uses every core."""

    base_url: str = DEFAULT_BASE_URL
    ocr: Path | None = None
    casebase: Path | None = None
    method: str = DEFAULT_METHOD
    triple: Triple | None = None
    lang: str | None = None
    word: str | None = None
    jobs: int | None = None

    def __post_init__(self) -> None:
        normalised = {
            "base_url": _base_url(self.base_url),
            "ocr": self.ocr and Path(self.ocr),
            "casebase": self.casebase and Path(self.casebase),
            "triple": self.triple and Triple(*self.triple),
        }
        for name, value in normalised.items():
            object.__setattr__(self, name, value)
        if self.method not in PUBLISHED_METHODS:
            known = ", ".join(PUBLISHED_METHODS)
            raise UsageError(f"unknown method {self.method!r}: choose one of {known}")
        if self.word is not None and self.word.split() != [self.word]:
            raise UsageError(f"the anchor word must be one word, not {self.word!r}")
        if self.lang and not self.word:
            find_language(self.lang)
        if self.jobs is not None and self.jobs < 1:
            raise UsageError(f"jobs must be 1 or more, not {self.jobs}")


def _base_url(text: str) -> str:
    """The URL as iiif-prezi3 would write it, so that manifest and info.json agree."""
    try:
        url = urlsplit(text.strip())
        host, port = url.netloc.lower().encode("idna").decode(), url.port
        usable = url.scheme in ("http", "https") and re.fullmatch(r"[\w.:\[\]-]+", host)
    except ValueError:
        usable = False
    if not usable or not url.hostname or url.query or url.fragment:
        raise UsageError(f"base URL {text!r}: expected the form https://host/path")
    if port == {"http": 80, "https": 443}[url.scheme]:
        host = host.rpartition(":")[0]
    return f"{url.scheme}://{host}{quote(url.path.rstrip('/'), safe='/%:@!$&()*+,;=')}"

"""What the user can choose."""

import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args
from urllib.parse import quote, urlsplit

from georges_plugin.errors import UsageError
from georges_plugin.model.kinds import AS_SCANNED, KINDS, Kind
from georges_plugin.model.metadata import (
    BEHAVIORS,
    DIRECTIONS,
    Behavior,
    Direction,
    Metadata,
    derive_licence,
)
from georges_plugin.model.plugin_tables import Tables, normalise_tables, plugin_key
from georges_plugin.model.triple import Triple

Colour = Literal["auto", "grey", "colour"]
COLOURS: tuple[Colour, ...] = ("auto", "grey", "colour")


class Additions(NamedTuple):
    flatten: bool = True
    pictures: bool = True
    margins: bool = True
    colour: Colour = "auto"


PLAIN = Additions(False, False, False, "grey")
"""The published system."""


DEFAULT_PORT = 8000
DEFAULT_VIEWER = "https://projectmirador.org/embed/?iiif-content={manifest}"


class _NotGiven(str):
    """This type tells the default address from the same one when it is asked for."""


DEFAULT_BASE_URL: str = _NotGiven(f"http://127.0.0.1:{DEFAULT_PORT}")
BASIC_METHODS = ("approx1x1", "approx2x3", "interp1x1", "interp2x3", "extrap1x1", "extrap2x3")
COMBINED = "combined"
METHODS = (COMBINED, *BASIC_METHODS)
DEFAULT_METHOD = COMBINED
ImageFormat = Literal["tiles", "tiff", "jp2"]
IMAGE_FORMATS = get_args(ImageFormat)
PATHS = ("ocr", "casebase", "manifest", "cache")
# These say what a published folder offers beside its pages.
BESIDE_PAGES = "search", "search_service", "text", "pdf_parts", "cleaning_note"
# These say where things are, how to get them, what to call them and whether to bind a PDF.
# They decide nothing about a published page.
INCIDENTAL = (
    *(*PATHS, "jobs", "image_group", "ocr_group", "base_url", "image_service", "image_api"),
    *("allow_outside", "allow_downloads", "timeout", "max_download", "redo_approved"),
    *("title", "metadata", "rights", "attribution", "direction", "behavior", "pdf", "pdf_greys"),
    *("new_addresses", "join_folders", "pdf_picture_dpi"),
    *BESIDE_PAGES,
)
# How each warning about an address that is kept ends.
NEW_ADDRESSES = "--new-addresses adopts today's reading, and gives up the old addresses"

NO_REFRAMING: dict[str, Any] = {"reframe": False, "split": None, "straighten": None, "crop": None}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """These are the options of `georges run`, under the same names. `jobs=None` suits the machine.

    An addition left at None is on for the combined method and off for the basic ones. A step
    of reframing that is left at None follows `reframe`.
    """

    base_url: str = DEFAULT_BASE_URL
    ocr: Path | None = None
    casebase: Path | None = None
    method: str = DEFAULT_METHOD
    triple: Triple | None = None
    lang: str | None = None
    word: str | None = None
    jobs: int | None = None
    flatten: bool | None = None
    pictures: bool | None = None
    margins: bool | None = None
    colour: Colour | None = None
    texture: bool = False
    deep_prior: str | None = None
    manifest: Path | None = None
    keep_original: bool = False
    bitonal: bool = False
    image_format: ImageFormat = "tiles"
    image_service: str | None = None
    image_api: Literal[2, 3] = 3
    image_group: str | None = None
    ocr_group: str | None = None
    allow_outside: bool = False
    allow_downloads: bool = False
    cache: Path | None = None
    timeout: float = 30
    max_download: float = 1000
    tesseract: bool = True
    tesseract_model: str | None = None
    treatment: Kind | None = None
    other_side: bool | None = None
    redo_approved: bool = False
    title: str | None = None
    metadata: tuple[str, ...] = ()
    rights: str | None = None
    attribution: str | None = None
    direction: Direction | None = None
    behavior: Behavior | None = None
    pdf: bool = False
    pdf_greys: bool = False
    reframe: bool = False
    split: bool | None = None
    straighten: bool | None = None
    crop: bool | None = None
    new_addresses: bool = False
    join_folders: bool = False
    upright: bool = False
    withhold_blank: bool = False
    withhold_targets: bool = False
    search: bool = False
    search_service: str | None = None
    text: bool | None = None
    pdf_parts: bool = False
    pdf_picture_dpi: int | None = None
    cleaning_note: bool = True
    plugin_settings: Tables | None = field(default=None, hash=False)

    def for_plugin(self, name: str) -> dict[str, Any]:
        """Return a copy of the plugin's own table of settings, which is empty if it has none."""
        return deepcopy((self.plugin_settings or {}).get(plugin_key(name), {}))

    @property
    def said(self) -> Metadata:
        """What the options say about the document."""
        terms = derive_licence([self.rights] if self.rights else [])
        pairs = (entry.partition("=") for entry in self.metadata)
        entries = [(label.strip(), text.strip()) for label, _, text in pairs]
        return replace(
            terms,
            entries=(*entries, *terms.entries),
            **{
                name: getattr(self, name)
                for name in ("title", "attribution", "direction", "behavior")
            },
        )

    @property
    def uses_other_side(self) -> bool:
        """Return whether show-through is removed by comparing the two sides of each leaf."""
        usual = self.method == COMBINED and self.additions != PLAIN
        is_wanted = usual if self.other_side is None else self.other_side
        return is_wanted and self.treatment != AS_SCANNED

    @property
    def splits(self) -> bool:
        return self.reframe if self.split is None else self.split

    @property
    def straightens(self) -> bool:
        return self.reframe if self.straighten is None else self.straighten

    @property
    def crops(self) -> bool:
        return self.reframe if self.crop is None else self.crop

    @property
    def reframes(self) -> bool:
        return self.splits or self.straightens or self.crops

    @property
    def audits(self) -> bool:
        """Return whether pages are sorted into kinds, and each result is compared with its scan."""
        return self.additions.pictures

    @property
    def offers_text(self) -> bool:
        """Whether the document's plain text can be downloaded."""
        return self.search if self.text is None else self.text

    @property
    def has_address(self) -> bool:
        """Whether a base URL was given. If not, a published folder keeps the one that it has."""
        return not isinstance(self.base_url, _NotGiven)

    @property
    def runs_tesseract(self) -> bool:
        return self.tesseract and not self.triple

    @property
    def images(self) -> dict[str, Any]:
        """The settings that a published folder's images were made for."""
        names = "image_format", "image_service", "image_api", "keep_original", "bitonal"
        return {name: getattr(self, name) for name in names}

    @property
    def own_images(self) -> tuple[str, ...]:
        """What the addresses of the cleaned images start with."""
        return (self.image_service or f"{self.base_url}/iiif/",)

    def service_address(self, path: str) -> str:
        """Return the address at which the library's image server offers a published file."""
        return f"{self.image_service}{quote(path.rpartition('/')[2], errors='surrogateescape')}"

    @property
    def restored(self) -> list[str]:
        """The stems in `deep_prior`, or its words `all` and `doubtful`."""
        return [name.strip() for name in (self.deep_prior or "").split(",") if name.strip()]

    @property
    def additions(self) -> Additions:
        usual = Additions() if self.method == COMBINED and not self.triple else PLAIN
        chosen = {name: getattr(self, name) for name in Additions._fields}
        return usual._replace(
            **{name: value for name, value in chosen.items() if value is not None}
        )

    def __post_init__(self) -> None:
        normalised = {
            "base_url": _normalise_base_url(self.base_url) if self.has_address else self.base_url,
            **{name: Path(path) for name in PATHS if (path := getattr(self, name))},
            "image_service": self.image_service and _parse_service_prefix(self.image_service),
            "triple": self.triple and Triple(*self.triple),
            "metadata": _parse_entries(self.metadata),
            "plugin_settings": normalise_tables(self.plugin_settings),
        }
        for name, value in normalised.items():
            object.__setattr__(self, name, value)
        if self.method not in METHODS:
            known = ", ".join(METHODS)
            raise UsageError(f"unknown method {self.method!r}: choose one of {known}")
        if self.colour not in (None, *COLOURS):
            raise UsageError(f"unknown colour {self.colour!r}: choose one of {', '.join(COLOURS)}")
        if self.treatment not in (None, *KINDS):
            raise UsageError(
                f"unknown treatment {self.treatment!r}: choose one of {', '.join(KINDS)}"
            )
        if self.triple and (
            self.additions != PLAIN or self.deep_prior or self.treatment or self.other_side
        ):
            raise UsageError("--triple applies that triple alone, so it takes no additions")
        for name, words in ("direction", DIRECTIONS), ("behavior", BEHAVIORS):
            if (value := getattr(self, name)) not in (None, *words):
                raise UsageError(f"unknown {name} {value!r}: choose one of {', '.join(words)}")
        if self.image_format not in IMAGE_FORMATS or self.image_api not in (2, 3):
            raise UsageError(
                f"the image format is one of {', '.join(IMAGE_FORMATS)}, the API 2 or 3"
            )
        if (self.image_format == "tiles") == bool(self.image_service):
            raise UsageError("--image-format tiff or jp2 and --image-service URL go together")
        if self.bitonal and self.image_service:
            raise UsageError(
                "--bitonal needs static tiles: an image server makes its own qualities"
            )
        if self.search_service and not re.fullmatch(r"https?://[^/\s]+\S*", self.search_service):
            raise UsageError(f"search service {self.search_service!r}: expected https://host/path")
        if self.pdf_parts and not self.pdf:
            raise UsageError("--pdf-parts makes parts of the document's PDF, so give --pdf too")
        if self.pdf_picture_dpi is not None and self.pdf_picture_dpi < 1:
            raise UsageError(f"pdf-picture-dpi must be 1 or more, not {self.pdf_picture_dpi}")
        if not (self.timeout > 0 and self.max_download > 0):
            raise UsageError("timeout and max-download must be above 0")
        if self.word is not None and self.word.split() != [self.word]:
            raise UsageError(f"the anchor word must be one word, not {self.word!r}")
        if self.jobs is not None and self.jobs < 1:
            raise UsageError(f"jobs must be 1 or more, not {self.jobs}")


def _parse_entries(given: Any) -> tuple[str, ...]:
    """Return entries of the form `LABEL=TEXT`, given one or more of those or a mapping."""
    if isinstance(given, Mapping):
        given = [
            f"{k}={v}" for k, vs in given.items() for v in (vs if isinstance(vs, list) else [vs])
        ]
    entries = (given,) if isinstance(given, str) else tuple(given)
    for entry in entries:
        if not (
            isinstance(entry, str) and re.fullmatch(r"\s*[^=\s][^=]*=\s*\S.*", entry, re.DOTALL)
        ):
            raise UsageError(f"metadata {entry!r}: expected LABEL=TEXT, such as Date=1846")
    return entries


def _parse_service_prefix(text: str) -> str:
    """Return what comes before a file's name. It ends in a slash, or as `iipsrv?IIIF=` does."""
    if not re.fullmatch(r"https?://[^/\s]+\S*", text):
        raise UsageError(f"image service {text!r}: expected the form https://host/path/")
    return text if text.endswith(("/", "=", "%2F")) else f"{text}/"


def _normalise_base_url(text: str) -> str:
    """Return the URL as iiif-prezi3 would write it, so that manifest and info.json agree."""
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

"""Making a folder into a BagIt bag, which takes its place whole or not at all."""

import logging
import os
from pathlib import Path

import bagit

from georges_plugin.errors import OutputError, write_error
from georges_plugin.model.clock import now
from georges_plugin.model.provenance import SOFTWARE
from georges_plugin.model.version import __version__
from georges_plugin.sources.descriptions.facts import one_line
from georges_plugin.storage.atomic import replace_folder

ALGORITHMS = ["sha256", "sha512"]
AGENT = "Bag-Software-Agent"

logging.getLogger("bagit").disabled = True  # it would print a traceback beside our own message


def check_place(output: Path) -> None:
    """Refuse an output unless it is new, empty, or a bag of ours that nobody has changed."""
    try:
        if not output.exists() or not any(output.iterdir()):
            return
        bag = bagit.Bag(str(output))
        files = {Path(top, name) for top, _, names in os.walk(output) for name in names}
        listed = {output / name for name in (*bag.entries, *bag.tagmanifest_files())}
        is_ours = str(bag.info.get(AGENT)).startswith(SOFTWARE) and files <= listed
        if is_ours and bag.is_valid():
            return
    except (bagit.BagError, ValueError):
        pass
    except OSError as error:
        raise write_error(output, error) from error
    raise OutputError(
        output, "holds files that would be lost; give a new or empty folder for the bag"
    )


def finish_bag(draft: Path, output: Path, name: str) -> None:
    """Make a bag of the files in the draft, and put it in the place of the output."""
    info = {
        AGENT: f"{SOFTWARE} {__version__}",
        "Bagging-Date": now()[:10],
        "External-Identifier": one_line(name),
    }
    try:
        bag = bagit.make_bag(str(draft), info, checksums=ALGORITHMS)
        for path in map(Path, bag.tagmanifest_files()):  # the library lists them as the disk does
            path.write_bytes(b"".join(sorted(path.read_bytes().splitlines(keepends=True))))
        bag.validate(completeness_only=True)
    except bagit.BagError as error:
        raise OutputError(output, f"cannot make the bag: {error}") from error
    except OSError as error:
        raise write_error(output, error) from error
    check_place(output)  # cleaning took long enough for someone to put files there
    replace_folder(draft, output)

"""`-v`, `--log`, the log of a host, and the help."""

import logging
import re
import shutil

import pytest
from forking import run_command
from PIL import Image

from georges_plugin import cli, process_document
from georges_plugin.cli.grouped_help import OWN
from material import NAMES


def test_the_log_tells_what_workers_did_to_each_page_and_why(georges, book, out, tmp_path):
    def run():
        known = len(log.read_text()) if log.exists() else 0
        georges("run", book, "-o", out, "-j", 2, "--log", log)
        return log.read_text()[known:]

    log = tmp_path / "logs/georges.txt"
    first = run()
    for name in NAMES:
        for said in "read .*jpg", r"analyse took \d+ ms", "render took", "deliver took", "decided":
            assert len(re.findall(f" book: {name}: {said}", first)) == 1, (name, said)
    assert "page-3: decided: text" in first
    assert "by neighbour page-2" in first
    Image.open(book / "page-1.jpg").point(lambda grey: 0.9 * grey).save(book / "page-1.jpg")
    (out / "iiif/page-2/info.json").unlink()
    second = run()
    assert "page-1: cleaned, because its scan" in second
    assert "page-2: cleaned, because its files are missing" in second
    assert "page-4: skipped" in second


def test_verbose_writes_to_stderr_from_the_documents_of_a_batch(book, out, tmp_path):
    for name in "abcd":
        (folder := tmp_path / "root" / name).mkdir(parents=True)
        shutil.copy(book / "page-1.jpg", folder)
    done = run_command(
        "georges", ["batch", folder.parent, "-o", out, "-j2", "--triple=0,1,1", "-v"]
    )
    assert sorted(re.findall(r" (\w): page-1: render took", done.stderr)) == list("abcd")
    assert "took" not in done.stdout


def test_an_unexpected_error_leaves_its_traceback_in_the_log_only(georges, book, out, tmp_path):
    (info := tmp_path / "site/faulty-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: faulty\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[georges]\nfaulty = faulty\n")
    (info.parent / "faulty.py").write_text(
        "from georges_plugin import hookimpl\n"
        "@hookimpl\n"
        "def georges_clean_page(page):\n"
        "    assert page.name != 'page-2'\n"
    )
    (book / "page-4.jpg").write_bytes(b"")
    options = "-j2", "--triple=0,1,1", "--log", (log := tmp_path / "a.log")
    georges("run", book, "-o", out, *options, status=1, PYTHONPATH=info.parent)
    lines = re.split(r"\n(?=\d{4}-)", log.read_text())
    errors = {re.search(r"book: (page-\d)", line)[1]: line for line in lines if " ERROR " in line}
    assert 'faulty.py", line 4' in errors["page-2"]
    assert "is empty" in errors["page-4"]
    assert "Traceback" not in errors["page-4"]


def test_a_scan_is_never_taken_for_a_log(georges, book, out):
    before = (scan := book / "page-1.jpg").read_bytes()
    assert (
        "page-1.jpg: is no log" in georges("run", book, "-o", out, "--log", scan, status=2).stderr
    )
    assert scan.read_bytes() == before


def test_a_log_on_a_full_disk_does_not_stop_the_run(georges, book, out):
    done = georges("run", book, "-o", out, "--triple=0,1,1", "--log", "/dev/full")
    assert done.stdout.count("the log is incomplete") == 1


def test_a_host_gets_the_records_of_workers(book, out, caplog):
    with caplog.at_level(logging.INFO, "georges_plugin"):
        process_document(book, out, jobs=2, triple=(0, 1, 1))
    cleaned = [(r.document, r.page) for r in caplog.records if "cleaned, because" in r.message]
    assert sorted(cleaned) == [("book", name) for name in NAMES]


@pytest.mark.parametrize("command", ["run", "batch", "clean"])
def test_help_groups_every_option_with_the_everyday_ones_first(georges, command):
    text = georges(command, "--help").stdout
    groups = re.split(r"^(\S.*):\n", text, flags=re.MULTILINE)[1:]
    assert groups[0] == "Everyday options"
    assert OWN not in groups
    assert max(len(re.findall(r"^  -", group, re.MULTILINE)) for group in groups[1::2]) <= 12
    for option in cli.georges.commands[command].params:
        assert option.param_type_name != "option" or option.opts[-1] in text

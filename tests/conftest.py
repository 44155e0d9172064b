import os
import shutil
import threading
from functools import lru_cache
from http.server import ThreadingHTTPServer
from unittest.mock import patch

import numpy as np
import pytest
from forking import run_command
from hypothesis import settings
from PIL import Image
from playwright.sync_api import sync_playwright

from drawing import scanned
from georges_plugin import Settings, plugin_manager
from georges_plugin.imaging.layout import networks
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.pipeline import starting
from georges_plugin.pipeline.commands.clean import clean_to_images
from material import ALMANACH, SHARED

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"nothing may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def no_ambient_casebase(monkeypatch, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(home / "cache"))
    monkeypatch.delenv("GEORGES_CASEBASE", raising=False)
    monkeypatch.delenv("GEORGES_OPERATOR", raising=False)


@pytest.fixture(autouse=True, scope="session")
def fixed_date():
    """Many tests compare two runs byte for byte. It is 2100, so no real date is clamped."""
    with patch.dict(os.environ, SOURCE_DATE_EPOCH="4102444800"):
        yield


@pytest.fixture(autouse=True)
def one_job_unless_asked(monkeypatch):
    """Workers take seconds to start from inside pytest. The real command forks its own."""
    monkeypatch.setattr(starting, "default_jobs", lambda scans: 1)


@pytest.fixture(autouse=True, scope="session")
def networks_answer_once():
    """They take a third of a page's time, and hundreds of tests clean the same four pages."""
    logits = networks._run_network

    @lru_cache(maxsize=48)
    def remembered(path, shape, data):
        return logits(path, np.frombuffer(data, np.uint8).reshape(shape))

    def answer(path, planes):
        return remembered(path, planes.shape, planes.tobytes()).copy()

    with patch.object(networks, "_run_network", answer):
        yield


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference material is not beside the checkout")
    return SHARED


@pytest.fixture
def book(tmp_path):
    """A copy of the fixture document, free to damage."""
    return shutil.copytree(ALMANACH, tmp_path / "book")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def serve():
    """Start a handler of our own on loopback, and return its address."""
    servers = []

    def start(handler):
        quiet = type("Quiet", (handler,), {"log_message": lambda *_: None})
        servers.append(server := ThreadingHTTPServer(("127.0.0.1", 0), quiet))
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        return f"http://127.0.0.1:{server.server_port}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="module")
def browser():
    chromium = (
        shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("no Chromium")
    )
    quiet = "background-networking", "component-update", "sync", "quic"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=[f"--disable-{x}" for x in quiet]
        )
        yield browser
        browser.close()


@pytest.fixture
def tab(browser):
    """A page in headless Chromium, which shares no cache or storage with another."""
    with browser.new_page(viewport={"width": 1280, "height": 800}, locale="en-GB") as page:
        yield page


@pytest.fixture
def georges():
    """Run the real command and check its exit status."""

    def run(*arguments, status=0, cwd=None, **environment):
        variables = {key: str(value) for key, value in environment.items()}
        done = run_command("georges", arguments, cwd, variables)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        assert status or done.stderr == ""
        return done

    return run


@pytest.fixture
def clean(tmp_path):
    """Scan a drawn page and clean it. Its `scan` and `result` stay on the function."""

    def clean(light, ocr, plugins=(), **settings):
        clean.scan = scanned(light, tmp_path / "p.jpg")
        (tmp_path / "p.xml").write_bytes(to_alto(ocr))
        paths = tmp_path / "p.jpg", tmp_path / "out.png"
        report = clean_to_images(plugin_manager(plugins), *paths, Settings(**settings))
        (clean.result,) = report.pages
        return np.asarray(Image.open(tmp_path / "out.png"))

    return clean

"""Pyramids, served by the real IIPImage on loopback."""

import io
import shutil
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import requests
from PIL import Image

from georges_plugin import process_document
from georges_plugin.outputs.iiif.pyramid import write_jp2, write_tiff
from georges_plugin.sources.images.header import Header
from material import TRUTH, bodies, free_port, grey

IIPSRV = Path("/usr/lib/iipimage-server/iipsrv.fcgi")


@pytest.fixture
def server(tmp_path, out):
    lighttpd = shutil.which("lighttpd", path="/usr/sbin:/usr/bin")
    if not (lighttpd and IIPSRV.exists()):
        pytest.skip("no IIPImage")
    port, backend = free_port(), free_port()
    (tmp_path / "lighttpd.conf").write_text(
        f'server.modules = ("mod_fastcgi")\nserver.bind = "127.0.0.1"\nserver.port = {port}\n'
        f'server.document-root = "{tmp_path}"\nfastcgi.server = ("/iipsrv" => (('
        f'"host" => "127.0.0.1", "port" => {backend}, "check-local" => "disable")))\n'
    )
    environment = {"FILESYSTEM_PREFIX": f"{out}/images/", "JPEG_QUALITY": "90"}
    processes = [
        subprocess.Popen([IIPSRV, "--bind", f"127.0.0.1:{backend}"], env=environment),
        subprocess.Popen([lighttpd, "-D", "-f", tmp_path / "lighttpd.conf"]),
    ]
    for _ in range(100):
        with socket.socket() as first, socket.socket() as second:
            if not first.connect_ex(("127.0.0.1", port)) + second.connect_ex(
                ("127.0.0.1", backend)
            ):
                break
        time.sleep(0.05)
    yield f"http://127.0.0.1:{port}/iipsrv?IIIF="
    for process in processes:
        process.kill()
        process.wait()


@pytest.mark.parametrize("image_format", ["tiff", "jp2"])
def test_iipimage_serves_what_the_manifest_points_at(server, book, out, image_format):
    process_document(
        book, out, image_format=image_format, image_service=server, image_api=2, keep_original=True
    )
    assert not (out / "iiif").exists()
    body, original = bodies(out)[0]["items"]
    service = body["service"][0]["@id"]

    def fetched(url):
        return grey(io.BytesIO(requests.get(url, timeout=30).content)).astype(int)

    info, truth = (
        requests.get(f"{service}/info.json", timeout=30).json(),
        grey(TRUTH / "page-1.png"),
    )
    assert (info["width"], info["height"], len(info["tiles"][0]["scaleFactors"]) > 2) == (
        900,
        1200,
        True,
    )
    assert np.abs(fetched(body["id"]) - truth).mean() < 6
    assert (
        np.abs(
            fetched(f"{service}/256,512,256,256/256,/0/default.jpg") - truth[512:768, 256:512]
        ).mean()
        < 8
    )
    assert fetched(f"{service}/full/200,/0/default.jpg").mean() == pytest.approx(
        truth.mean(), abs=4
    )
    assert fetched(original["id"]).mean() < 200


@pytest.mark.parametrize(("write", "name"), [(write_tiff, "a.tif"), (write_jp2, "a.jp2")])
@pytest.mark.parametrize("shape", [(1, 1), (3, 900), (601, 515, 3)])
def test_pyramids_are_lossless_and_keep_the_resolution(tmp_path, write, name, shape):
    pixels = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    write(pixels, tmp_path / name, Header.of(tmp_path, (1, 1), (400, 400)))
    with Image.open(tmp_path / name) as image:
        assert image.info["dpi"] == pytest.approx((400, 400))
        assert np.array_equal(image, pixels)

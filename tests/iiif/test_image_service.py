from math import ceil

import numpy as np
import pytest

from georges_plugin.outputs.iiif.image_service import write_image_service
from material import grey, load


@pytest.mark.parametrize(
    "size", [(1, 1), (89, 300), (512, 512), (513, 512), (1025, 2049), (2500, 3), (1024, 1536)]
)
def test_every_tile_shows_its_own_region(tmp_path, size):
    width, height = size
    pixels = np.add.outer(np.arange(height) / 25, np.arange(width) / 15).astype(np.uint8)
    write_image_service(pixels, tmp_path / "page", "http://localhost/page")
    info = load(tmp_path / "page/info.json")

    def served(request):
        return grey(tmp_path / "page" / request / "0/default.jpg")

    for listed in info["sizes"]:
        assert served("full/{width},{height}".format(**listed)).shape[::-1] == (*listed.values(),)
    for scale in info["tiles"][0]["scaleFactors"]:
        step = scale * info["tiles"][0]["width"]
        for y in range(0, height, step):
            for x in range(0, width, step):
                part = pixels[y : y + step, x : x + step]
                h, w = part.shape
                shape = ceil(h / scale), ceil(w / scale)
                region = "full" if (w, h) == size else f"{x},{y},{w},{h}"
                wanted = "max" if shape[::-1] == size else f"{shape[1]},{shape[0]}"
                tile = served(f"{region}/{wanted}")
                assert tile.shape == shape
                assert tile.mean() == pytest.approx(part.mean(), abs=2)


def test_the_widths_that_viewers_ask_for_unbidden_are_there(tmp_path):
    write_image_service(
        np.full((1100, 700), 200, np.uint8), tmp_path / "p", "https://example.org/p"
    )
    for width in 90, 96, 98, 200, 256:
        assert grey(tmp_path / f"p/full/{width},/0/default.jpg").shape[1] == width

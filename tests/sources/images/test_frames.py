"""Which frames of a TIFF are pages."""

import pytest
import tifffile
from PIL import Image

from georges_plugin import process_document
from georges_plugin.sources.images.decoding import list_page_frames
from material import scan


def reduced(number, times, way=Image.Resampling.LANCZOS):
    return Image.fromarray(scan(number)).resize((900 // times, 1200 // times), way)


@pytest.mark.parametrize(
    ("frames", "pages"),
    [
        ([(1, 1), (1, 2), (1, 4), (1, 8), (1, 16)], [0]),
        ([(1, 1), (1, 2), (2, 1), (2, 2), (2, 4)], [0, 2]),
        ([(1, 7), (1, 1)], [1]),
        ([(1, 1), (1, 4, Image.Resampling.NEAREST)], [0]),
        ([(1, 1), (1, 1)], [0, 1]),
        ([(1, 1), (2, 2), (3, 4), (4, 8)], [0, 1, 2, 3]),
    ],
    ids=["pyramid", "two pyramids", "thumbnail first", "sampled", "twins", "ever smaller pages"],
)
def test_reduced_copies_are_told_by_what_they_show(tmp_path, frames, pages):
    first, *others = (reduced(*frame) for frame in frames)
    first.save(tmp_path / "a.tif", save_all=True, append_images=others)
    assert list_page_frames(tmp_path / "a.tif") == pages


def test_the_lost_end_of_a_volume_fails_by_name(tmp_path, out):
    with tifffile.TiffWriter(path := tmp_path / "v.tif") as volume:
        for number in 1, 2, 3:
            volume.write(scan(number), compression="zlib")
    with tifffile.TiffFile(path) as volume:
        end = volume.pages[2].offset
    path.write_bytes(path.read_bytes()[:end])
    report = process_document(path, out, triple=(0.2, 0.7, 1), jobs=1)
    assert len(report.pages) == 2
    assert "cut short" in report.failed[0].error

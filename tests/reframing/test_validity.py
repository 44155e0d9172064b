"""After any frame, OCR files stay valid, and annotations' shapes have their own numbers."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from georges_plugin import Box, Frame
from georges_plugin.model.affine import Affine
from georges_plugin.model.document import Scan
from georges_plugin.model.frames import Half
from georges_plugin.model.turn import Turn
from georges_plugin.outputs.iiif.shapes import find_middle, move_drawing
from georges_plugin.outputs.parts import move_ocr
from georges_plugin.sources.ocr.orientation import turn_ocr
from georges_plugin.sources.ocr.reader import parse_ocr
from material import schema

shares = st.floats(0, 0.8)
frames = st.tuples(
    shares,
    shares,
    shares,
    st.floats(-5, 5),
    st.sampled_from([None, -1, 1]),
    st.sampled_from([0, 0, 90, 180, 270]),
)


def reframed(path, x, y, side, angle, half, degrees):
    ocr = parse_ocr(path.read_bytes())[0]
    size = round(ocr.width or 3000), round(ocr.height or 4000)
    ocr = replace(ocr, placement=Affine())
    if turn := Turn(degrees, size) if degrees else None:
        ocr, size = turn_ocr(ocr, turn.matrix, turn.turned_size), turn.turned_size
    box = Box(
        *map(round, (x * size[0], y * size[1], (side + 0.1) * size[0], (side + 0.1) * size[1]))
    )
    frame = Frame(size, box, angle, half and Half(half, size[0] / 2, size[0] / 2), turn=turn)
    return move_ocr(Scan("p", Path("p.tif"), ocr_path=path), ocr, frame, "p").generated


@pytest.mark.parametrize("kind", ["alto", "hocr", "page"])
def test_real_ocr_is_well_formed_after_any_frame_and_as_valid_as_it_was(shared, kind):
    paths = [p for p in sorted((shared / "formats" / kind).iterdir()) if p.stat().st_size < 400_000]
    schemas = sorted((shared / "formats/schemas").glob(f"{kind}-[2-4]*.xsd"))

    @cache
    def passed_by(path):
        return [one for one in map(schema, schemas) if one.validate(etree.parse(path))]

    @settings(max_examples=40)
    @given(st.sampled_from(paths), frames)
    def check(path, frame):
        root = etree.fromstring(reframed(path, *frame), etree.XMLParser(no_network=True))
        for one in passed_by(path):
            one.assertValid(root)
        assert root.find(".//{*}*") is not None

    check()
    assert kind != "alto" or any(map(passed_by, paths))


def test_hocr_that_is_only_html_becomes_xml(tmp_path):
    (path := tmp_path / "p.hocr").write_text(
        '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Transitional//EN" "x.dtd">'
        '<html xmlns="http://www.w3.org/1999/xhtml" xml:lang="en" lang="en"><body o:x=1 2nd>'
        "<div class=ocr_page title='bbox 0 0 100 100'><o:p>&nbsp;</o:p><span class=ocr_line>"
        "<span class=ocrx_word title='bbox 10 10 30 20'>mot\f&#1;</span></span></div></body></html>"
    )
    assert "mot" in "".join(etree.fromstring(reframed(path, 0, 0, 0.8, 1, None, 0)).itertext())


@pytest.mark.parametrize("angle", [0, 2, 90])
@pytest.mark.parametrize(
    "shape",
    [
        '<path d="M110,20 h40 v20 h-40 z"/>',
        '<rect y="20" x="110" width="40" height="20"/>',
        '<s:circle xmlns:s="http://www.w3.org/2000/svg" cx="130" cy="30" r="10"/>',
        '<g transform="translate(100)"><ellipse cx="30" cy="30" rx="20" ry="10"/></g>',
        '<polygon points="110,20 150,20 150,40 110,40"/>',
    ],
)
def test_a_shape_is_moved_in_its_own_numbers(shape, angle):
    matrix = Affine.shift(-100, 0).then(Affine.levelling(angle))
    moved = move_drawing(f'<svg xmlns="http://www.w3.org/2000/svg">{shape}</svg>', matrix)
    assert "transform" not in moved
    assert find_middle(moved) == pytest.approx(matrix.point((130, 30)), abs=0.2)

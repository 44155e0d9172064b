import numpy as np
import pytest

from georges_plugin import Box
from georges_plugin.imaging.dirtiness.index import compute_index

CELLS = np.array([[0, 51, 102], [153, 204, 255]], np.uint8)


def test_crops_of_any_size_count_equally():
    page = np.full((200, 300), 255, np.uint8)
    page[:40, :48] = np.kron(CELLS, np.ones((20, 16), np.uint8))
    index = compute_index(page, [Box(0, 0, 48, 40), Box(100, 100, 150, 90)])
    assert index.index_2x3 == pytest.approx(np.array([[0.5, 0.6, 0.7], [0.8, 0.9, 1.0]]))
    assert index.index_1x1 == pytest.approx(0.75)


def test_uneven_light_does_not_blur_the_histogram():
    word = np.full((10, 10), 200, np.uint8)
    word[:3] = 40
    page = np.hstack([word // 2, word, word])
    histogram = compute_index(page, [Box(x, 0, 10, 10) for x in (0, 10, 20)]).histogram
    assert histogram[[40, 200]] == pytest.approx([0.3, 0.7])

"""The stretches of zeros that a broken copy leaves, in formats that have no checksum."""

import numpy as np

ZEROED = "a stretch of its data is all zeros"
DISK_BLOCK = 4096  # bytes
STEP = 64  # samples; a shorter stretch is not sought
LIGHT = 0.9  # so much of a row beside the stretch is not pure black


def has_gap(samples: np.ndarray, rows_per_strip: int = 0) -> bool:
    """Whether uncompressed rows turn to zeros at a place where no black border or rule would.

    That is in the middle of a row, or at the edge of a strip.

    >>> page = np.full((100, 200), 220, np.uint8)
    >>> page[90:] = 0
    >>> has_gap(page), has_gap(page, rows_per_strip=10)
    (False, True)
    """
    rows = samples.reshape(len(samples), -1)
    flat, width = rows.ravel(), rows.shape[1]
    shortest = min(DISK_BLOCK // samples.itemsize, 2 * width)
    steps = flat[: len(flat) // STEP * STEP].reshape(-1, STEP)
    is_zero = steps[:, 0] == 0
    is_zero[is_zero] = ~steps[is_zero].any(axis=1)
    stretches = np.flatnonzero(np.diff(is_zero, prepend=False, append=False)).reshape(-1, 2) * STEP

    def is_cut(place: int, beside: int) -> bool:
        row = rows[np.clip(beside, 0, len(rows) - 1)]
        is_odd = place % width or (rows_per_strip and not place // width % rows_per_strip)
        return bool(is_odd and row[0] and row[-1] and np.count_nonzero(row) > LIGHT * width)

    for start, end in stretches[np.diff(stretches)[:, 0] > shortest - 2 * STEP].tolist():
        start -= _leading_zeros(flat[max(start - STEP, 0) : start][::-1])
        end += _leading_zeros(flat[end : end + STEP])
        cuts = [is_cut(start, start // width - 1)] if start else []
        cuts += [is_cut(end, (end - 1) // width + 1)] if end < len(flat) else []
        if end - start >= shortest and cuts and all(cuts):
            return True
    return False


def _leading_zeros(values: np.ndarray) -> int:
    return int(np.argmax(values != 0)) if values.any() else len(values)


def has_run(data: bytes) -> bool:
    """Whether compressed data repeats itself for 32 bytes or more, as only blank paper should."""
    words = np.frombuffer(data, np.uint64, len(data) // 8)
    same = words[1:] == words[:-1]
    return bool((same[2:] & same[1:-1] & same[:-2]).any())

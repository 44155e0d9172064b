"""An example plugin: pages listed in a `triples.csv` beside the scans get the triple given there.

Each row reads `name,black_level,white_level,gamma`. Other pages are predicted as usual.
"""

import csv

from georges_plugin import Prediction, Triple, hookimpl


@hookimpl
def georges_predict_triple(page):
    table = page.scan.path.with_name("triples.csv")
    rows = csv.reader(table.read_text().splitlines()) if table.is_file() else ()
    for name, *values in filter(None, rows):
        if name == page.name:
            return Prediction(Triple(*map(float, values)), "house")
    return None

"""An example plugin: pages listed in a table beside the scans get the triple given there.

Each row reads `name,black_level,white_level,gamma`. The table is `triples.csv`, unless `table`
under `[plugins.house-style]` in georges.toml names another. Other pages are predicted as usual,
and a triple that an operator has taught a page comes first.
"""

import csv

from georges_plugin import Prediction, Triple, hookimpl


@hookimpl(wrapper=True)
def georges_predict_triple(page, settings):
    prediction = yield
    if prediction.method == "taught":
        return prediction
    table = page.scan.path.parent / settings.for_plugin("house-style").get("table", "triples.csv")
    rows = csv.reader(table.read_text().splitlines()) if table.is_file() else ()
    for name, *values in filter(None, rows):
        if name == page.name:
            return Prediction(Triple(*map(float, values)), "house")
    return prediction

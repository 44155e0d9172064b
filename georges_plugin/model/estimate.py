"""A page's triple, with what it rests on."""

from pathlib import Path
from typing import Any, NamedTuple

from georges_plugin.model.document import Scan
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Measurement, PageResult


class Estimate(NamedTuple):
    prediction: Prediction
    measurement: Measurement

    def to_json(self) -> dict[str, Any]:
        """Return it as the report has it, in the entry of a page without a name."""
        return PageResult(Scan("", Path()), *self).to_json()

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Estimate":
        page = PageResult.from_json(data)
        return cls(page.prediction, page.measurement)

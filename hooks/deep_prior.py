"""Restoring the pages that `--deep-prior` names."""

from collections.abc import Generator

from georges_plugin import Prediction, Settings, hookimpl
from georges_plugin.arrays import Pixels
from georges_plugin.documents.model import Page


@hookimpl(wrapper=True)
def georges_clean_page(
    page: Page, prediction: Prediction, settings: Settings
) -> Generator[None, Pixels, Pixels]:
    cleaned = yield
    chosen = settings.restored
    if "all" in chosen or page.name in chosen or (prediction.doubtful and "doubtful" in chosen):
        from georges_plugin.deep.rescue import rescued

        return rescued(page.pixels, page.grey, cleaned)
    return cleaned

"""Restoring the pages that `--deep-prior` names."""

from collections.abc import Generator

from georges_plugin import hookimpl
from georges_plugin.model.arrays import Pixels
from georges_plugin.pipeline.stages.page import Page


@hookimpl(wrapper=True)
def georges_clean_page(page: Page) -> Generator[None, Pixels, Pixels]:
    cleaned = yield
    if page.layout and page.treatment and page.treatment.restored:
        from georges_plugin.imaging.deep.restoring import rescue

        return rescue(page.grey, cleaned, page.layout, page.treatment.additions.pictures)
    return cleaned

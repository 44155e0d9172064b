"""How a manifest lists a search service."""

from georges_plugin.model.folder import SEARCH
from georges_plugin.model.settings import Settings
from georges_plugin.sources.manifests.nodes import Node

PROFILES = "http://iiif.io/api/search/1"


def list_services(settings: Settings) -> list[Node]:
    """Return the manifest's entries for our service, or for the one that the library has."""

    def first(address: str) -> Node:
        return {"@id": address, "@type": "SearchService1", "profile": f"{PROFILES}/search"}

    if not settings.search:
        return [first(settings.search_service)] if settings.search_service else []
    top = f"{(settings.search_service or settings.base_url).rstrip('/')}/{SEARCH}"
    older = {"@id": f"{top}/1/autocomplete", "@type": "AutoCompleteService1"}
    newer = {"id": f"{top}/2/autocomplete", "type": "AutoCompleteService2"}
    return [
        first(f"{top}/1") | {"service": [older | {"profile": f"{PROFILES}/autocomplete"}]},
        {"id": f"{top}/2", "type": "SearchService2", "service": [newer]},
    ]

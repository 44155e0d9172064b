"""Changing a manifest step by step, so that the steps can be taken back later."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from georges_plugin.sources.manifests.nodes import Node, as_list, id_of, objects, type_of


def list_holders(manifest: Node) -> list[Node]:
    """Return the manifest, its canvases, its ranges and their pages of annotations."""

    def walk(node: Node) -> Iterator[Node]:
        yield node
        yield from objects(node.get("annotations"))
        for child in objects(node.get("structures")) + objects(node.get("items")):
            is_range = type_of(child) == "Range" and "items" in child
            if is_range or (node is manifest and type_of(child) == "Canvas"):
                yield from walk(child)

    return list(walk(manifest))


class ReversibleEdits:
    """It changes a manifest, and notes each step with the id of its place. The top has none."""

    def __init__(self, manifest: Node) -> None:
        self.manifest, self.steps = manifest, list[Node]()

    def set(self, holder: Node, key: str, value: Any) -> None:
        """Give a property this value, or remove it for None."""
        self._note(holder, key, old=holder.get(key), new=value)
        _put(holder, key, value)

    def insert(self, before: Node, canvas: Node) -> None:
        items = self.manifest["items"]
        place = next(n for n, item in enumerate(items) if item is before)
        items.insert(place, canvas | {"items": []})
        self._note(self.manifest, "items", added=id_of(canvas))

    def remove(self, holder: Node, key: str, goes: Callable[[Any], bool]) -> None:
        items, kept = as_list(holder.get(key)), list[Any]()
        for item in items:
            if goes(item):
                self._note(holder, key, removed=item, after=id_of(kept[-1]) if kept else None)
            else:
                kept.append(item)
        if len(kept) < len(items):
            holder[key] = kept

    def take_back(self, steps: Sequence[Node]) -> None:
        """Undo the steps. What someone has edited since stays as it is."""
        holders = {id_of(node): node for node in list_holders(self.manifest)} if steps else {}
        for step in reversed(steps):
            holder = holders.get(step["in"]) if step["in"] else self.manifest
            if holder is None:
                continue
            key, items = step["key"], as_list(holder.get(step["key"]))
            if "new" in step:
                if holder.get(key) == step["new"]:
                    _put(holder, key, step["old"])
            elif "added" in step:
                holder[key] = [item for item in items if id_of(item) != step["added"]]
            elif not any(_is_same(item, step["removed"]) for item in items):
                ids = [None, *map(id_of, items)]
                place = ids.index(step["after"]) if step["after"] in ids else len(items)
                holder[key] = [*items[:place], step["removed"], *items[place:]]
                if type_of(removed := next(iter(objects(step["removed"])), {})) == "Range":
                    holders[id_of(removed)] = removed

    def _note(self, holder: Node, key: str, **step: Any) -> None:
        name = "" if holder is self.manifest else id_of(holder) or "?"
        self.steps.append({"in": name, "key": key, **step})


def _is_same(item: Any, other: Any) -> bool:
    return item == other or bool(id_of(item) and id_of(item) == id_of(other))


def _put(holder: Node, key: str, value: Any) -> None:
    if value is None:
        holder.pop(key, None)
    else:
        holder[key] = value

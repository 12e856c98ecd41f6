"""Change one review in the text of config/config.yaml, and keep the rest, with its comments."""

import io
import re
from collections import Counter
from collections.abc import Callable, MutableMapping
from itertools import pairwise
from typing import Any

import yaml
from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.nodes import ScalarNode
from ruamel.yaml.resolver import VersionedResolver

from hetflow.config.schema import Json
from hetflow.model.options import as_text


class _AllText(VersionedResolver):
    """As hetflow reads the config, so that the analysis 1.10 stays what it is."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        return self.DEFAULT_SCALAR_TAG if kind is ScalarNode else super().resolve(kind, value, implicit)


def with_review(text: str, review: str, before: Json, after: Json) -> str:
    """Only the keys that differ between `before` and `after` are touched."""
    editor = YAML()
    editor.Resolver, editor.preserve_quotes, editor.width = _AllText, True, 4096
    step = min(map(len, re.findall(r"(?m)^( +)[^\s#-]", text)), default=2)
    editor.indent(mapping=step, sequence=step + 2, offset=step)
    loaded = editor.load(text)
    config = loaded or CommentedMap()
    reviews = _mapping_at(config, "reviews")
    if isinstance(source := reviews.get(review), str):
        reviews[review] = CommentedMap(source=source)
    apply_changes(_mapping_at(reviews, review), before, after, _written)
    editor.dump(config, out := io.StringIO())
    # A comment belongs to the key before it, and would go with that.
    lost = "".join(f"{line}\n" for line in (_comments(text) - _comments(out.getvalue())).elements())
    new = out.getvalue() + lost if loaded else lost + out.getvalue()
    return new.replace("\r\n", "\n").replace("\n", "\r\n" if "\r\n" in text else "\n")


def apply_changes(
    target: MutableMapping[str, Any],
    before: Json,
    after: Json,
    written: Callable[[Any], Any] = lambda value: value,
) -> None:
    for key in before | after:
        old, new = before.get(key), after.get(key)
        if old == new:
            continue
        if isinstance(old or new, dict):
            apply_changes(_mapping_at(target, key), old or {}, new or {}, written)
            if not target[key]:
                del target[key]
        elif new is None:
            target.pop(key, None)
        else:
            target[key] = written(new)


def _mapping_at(parent: MutableMapping[str, Any], key: str) -> MutableMapping[str, Any]:
    if not parent.get(key):
        parent[key] = CommentedMap()
    found: MutableMapping[str, Any] = parent[key]
    return found


def _written(value: Any) -> Any:
    if isinstance(value, dict):
        return CommentedMap((key, _written(item)) for key, item in value.items())
    if not isinstance(value, list):
        return as_text(value)
    items = CommentedSeq(map(_written, value))
    if any(isinstance(item, dict) for item in items):
        return items
    items.fa.set_flow_style()
    return items[0] if len(items) == 1 else items


def _comments(text: str) -> Counter[str]:
    """They are what stands between YAML's tokens."""
    gaps = (text[a.end_mark.index : b.start_mark.index] for a, b in pairwise(yaml.scan(text)))
    return Counter(found.rstrip() for gap in gaps for found in re.findall("#.*", gap))

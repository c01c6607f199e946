"""Fails if the Python package in the second folder has lost or changed a name or an argument of the one in the first."""

import sys
from collections.abc import Iterator
from typing import Any

import griffe


def promises(member: Any, path: str) -> Iterator[str]:
    """Griffe's own comparison lets an argument vanish into `**keys`, where ours would be taken for a recipe's key."""
    yield path
    if member.is_function:
        for place, parameter in enumerate(member.parameters):
            by_place = place if "positional" in parameter.kind.value else "by name"
            yield f"{path}({parameter.name}={parameter.default}), {by_place}"
        yield f"{path} needs {[parameter.name for parameter in member.parameters if parameter.required]}"
    elif member.is_class or member.is_module:
        for name, inner in member.members.items():
            if inner.is_public:
                yield from promises(inner, f"{path}.{name}")


released, present = (set(promises(griffe.load("wgpu_perlin", search_paths=[folder]), "")) for folder in sys.argv[1:])
assert len(released) > 100, released
sys.exit("\n".join(f"lost: {promise}" for promise in sorted(released - present)) or 0)

"""Python's values, written as in a recipe file."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_samples

# The arrays that stand for images, by the paths that they have in the recipe.
Arrays = dict[str, NDArray[Any]]

DEEPEST = 16
LARGEST_TOML_INTEGER = 2**63 - 1


def entries(table: Mapping[str, object], arrays: Arrays, depth: int = 0) -> list[str]:
    """A `key = value` for each value that is not None."""
    given = ((str(key), value) for key, value in table.items() if value is not None)
    return [f"{_quoted(key)} = {written(key, value, arrays, depth + 1)}" for key, value in given]


def written(key: str, value: object, arrays: Arrays, depth: int = 0) -> str:
    """The text of one value. An image's pixels are added to `arrays`, and the text names them."""
    name = key.rpartition(".")[2]
    if depth > DEEPEST:
        raise ValueError(f"{key}: nested deeper than any recipe; does it contain itself?")
    if name == "image" and isinstance(value, list | tuple):
        value = np.asarray(value)
    if isinstance(value, np.ndarray) and value.ndim >= 2 and name != "curve":
        path = _quoted(_keep(key, value, arrays))
        return path if name in ("image", "path") else f"{{ image = {path} }}"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(value) if int(value) <= LARGEST_TOML_INTEGER else f'"{value}"'
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, str | os.PathLike):
        return _quoted(os.fsdecode(value))
    if isinstance(value, Mapping):
        return f"{{ {', '.join(entries(value, arrays, depth))} }}"
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return f"[{', '.join(written(key, item, arrays, depth + 1) for item in value)}]"
    raise TypeError(f"{key}: expected a number, text, list, dict or array, not {type(value).__name__}")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _keep(key: str, array: NDArray[Any], arrays: Arrays) -> str:
    if array.ndim != 2:
        raise ValueError(f"{key}: an image has rows and columns, not the shape {array.shape}; pick one, as in [..., 0]")
    if np.ma.is_masked(array):
        raise ValueError(f"{key}: some pixels are masked; give them a value, with filled()")
    pixels = as_samples(array, key)
    digest = hashlib.sha256(f"{pixels.shape} {pixels.dtype}".encode())
    digest.update(pixels.reshape(-1).data)
    path = f"array-{digest.hexdigest()[:16]}"
    arrays[path] = pixels
    return path

"""What to draw."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._arrays import shape_of
from ._engines import engine_for
from ._values import Arrays, entries, written

RecipeLike: TypeAlias = "Recipe | str | os.PathLike[str] | Mapping[str, Any] | None"

THUMBNAIL_SIDE = 512
# Tables whose entries the user names. A keyword adds to them, and leaves their other entries.
NAMED_TABLES = ("field", "parameter", "material")


class RecipeWarning(UserWarning):
    """A picture that is valid but poor, or a key that has no effect."""


def presets() -> dict[str, str]:
    """The name of each built-in recipe, and what it looks like."""
    return dict(_native.presets())


def warn(notes: Iterable[str]) -> None:
    """For a public function to call, so that the warning points at its caller."""
    for note in notes:
        warnings.warn(note, RecipeWarning, stacklevel=3)


class Recipe:
    """A checked recipe, which does not change. A notebook shows it as its picture.

    `recipe` is a preset's name, the path of a recipe file or of an image that remembers one, a dict of a file's keys,
    or another `Recipe`. Keywords then set keys, as the command's flags do: `size=(width, height)`, `seed=7`,
    `octaves=6`. A key with dots is a path, as for `--set`, and None removes a key. A 2D array stands for an image.
    """

    _compiled: _native.Recipe
    _arrays: Arrays
    # Where the paths of images start. It is None if the recipe came from text, and so may open no file.
    _folder: str | None

    def __init__(self, recipe: RecipeLike = None, /, **keys: Any) -> None:
        arrays: Arrays = {}
        self._folder = ""
        if isinstance(recipe, Recipe):
            compiled, arrays, self._folder = recipe._compiled, dict(recipe._arrays), recipe._folder
        elif isinstance(recipe, Mapping):
            compiled = _native.Recipe.from_text("\n".join(entries(recipe, arrays)) or "{}", False)
        elif isinstance(recipe, str | os.PathLike):
            # A keyword may replace an image that is missing, so with keywords the images are read afterwards.
            compiled = _native.Recipe.find_unloaded(recipe) if keys else _native.Recipe.find(recipe)
            self._folder = os.path.dirname(os.path.abspath(recipe)) if os.path.isfile(recipe) else ""
        elif recipe is None:
            compiled = _native.Recipe()
        else:
            raise TypeError(f"recipe: expected a name, a path, a dict or a Recipe, not {type(recipe).__name__}")
        if keys:
            values = [(key, "none" if value is None else written(key, value, arrays)) for key, value in _paths(keys)]
            compiled = compiled.with_keys(values)
        self._compiled, self._arrays = compiled, arrays
        if keys or isinstance(recipe, Mapping):
            self._load_images(self._folder)

    @staticmethod
    def from_text(text: str) -> Recipe:
        """Reads TOML or JSON. Neither it nor a recipe made from it opens a file, so the text may come from anywhere."""
        recipe = Recipe()
        recipe._compiled, recipe._folder = _native.Recipe.from_text(text, True), None
        return recipe

    def to_toml(self, folder: str | os.PathLike[str] = ".") -> str:
        """The text of a recipe file that would lie in `folder`."""
        return self._compiled.to_toml(folder)

    @property
    def shape(self) -> tuple[int, ...]:
        """That of its render: rows and columns, after slices and before channels if there are several."""
        return shape_of(*self._compiled.dimensions())

    @property
    def parameters(self) -> dict[str, float]:
        """The numbers that `parameter={...}` can change."""
        return dict(self._compiled.parameters())

    def _load_images(self, folder: str | None) -> None:
        text = self.to_toml() if self._arrays else ""
        self._arrays = {path: pixels for path, pixels in self._arrays.items() if path in text}
        for path, pixels in self._arrays.items():
            self._compiled = self._compiled.with_image(path, pixels.shape[::-1], pixels.reshape(-1))
        if folder is not None:
            self._compiled = self._compiled.with_files(folder)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recipe) and self._compiled == other._compiled

    def __hash__(self) -> int:
        return hash(self.shape)

    def __repr__(self) -> str:
        return f"Recipe.from_text({self.to_toml()!r})"

    def _repr_png_(self) -> bytes:
        return engine_for(self._compiled, "cpu", 0).thumbnail(self._compiled, THUMBNAIL_SIDE)

    def __getstate__(self) -> tuple[str, Arrays, str | None]:
        """Arrays travel along. Image files must lie at the same full paths, and their checksums are checked."""
        return self.to_toml(os.sep), self._arrays, self._folder

    def __setstate__(self, state: tuple[str, Arrays, str | None]) -> None:
        text, self._arrays, self._folder = state
        self._compiled = _native.Recipe.from_text(text, False)
        self._load_images(None if self._folder is None else os.sep)


def _paths(keys: Mapping[str, Any]) -> Iterable[tuple[str, object]]:
    for key, value in keys.items():
        if key in NAMED_TABLES and isinstance(value, Mapping):
            yield from ((f"{key}.{name}", entry) for name, entry in value.items())
        else:
            yield key, value

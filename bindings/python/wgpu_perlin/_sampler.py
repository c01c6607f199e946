"""An endless world, piece by piece."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._arrays import flat, output, real, shape_of, whole_numbers
from ._engines import engine_for
from ._recipe import Recipe, RecipeLike

# Points between two chances for Ctrl-C.
BATCH = 1 << 18
VERTEX = np.dtype([("position", "f4", 3), ("height", "f4"), ("normal", "f4", 3), ("direction", "f4", 3)])
SCATTER_POINT = np.dtype(
    [("id", "u8"), ("position", "f8", 2), ("height", "f4"), ("radius", "f4"), ("rotate", "f4"), ("stretch", "f4")]
)


@dataclass(frozen=True)
class Mesh:
    """Triangles with y up, anticlockwise as seen from outside. Each array has a row for a vertex or a triangle."""

    positions: NDArray[np.float32]
    normals: NDArray[np.float32]
    uvs: NDArray[np.float32]
    """A volume has none."""
    triangles: NDArray[np.uint32]


def _in_rows(
    positions: NDArray[np.float32],
    normals: NDArray[np.float32],
    uvs: NDArray[np.float32],
    triangles: NDArray[np.uint32],
) -> Mesh:
    return Mesh(positions.reshape(-1, 3), normals.reshape(-1, 3), uvs.reshape(-1, 2), triangles.reshape(-1, 3))


class Sampler(_native.Sampler):
    """A recipe's texture, carried on in every direction. It takes what `Recipe` takes.

    It works on the CPU, on the thread that calls it, and without the interpreter's lock. Threads may share one, and it
    can be pickled for other processes. An `out` in C's order is filled in place, and any other through a copy.
    A recipe's bakes are made at once, and the world then ends where they do, unless it tiles.
    """

    recipe: Recipe

    def __new__(cls, recipe: RecipeLike = None, **keys: Any) -> Sampler:
        checked = Recipe(recipe, **keys)
        sampler = super().__new__(cls, engine_for(checked._compiled, "cpu", 0).baked(checked._compiled))
        sampler.recipe = checked
        return sampler

    def __reduce__(self) -> tuple[type[Sampler], tuple[Recipe]]:
        return type(self), (self.recipe,)

    def chunk(
        self,
        position: Sequence[int],
        size: int | Sequence[int],
        *,
        lod: int = 0,
        shared_border: bool = False,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> NDArray[Any]:
        """A square at `(x, y)`, or a cube at `(x, y, z)`, counted in chunks. Its last axes are rows and columns.

        `size` is one side, or each from x on. Each `lod` doubles the distance between samples. `shared_border` adds
        the first samples of the next chunks, as a mesh needs.
        """
        place, sides = _box(position, size)
        with ExitStack() as stack, whole_numbers("position, size or lod"):
            result = np.empty(0)

            def allocate(width: int, height: int, depth: int) -> NDArray[Any]:
                nonlocal result
                result = output(shape_of(depth, height, width, self._channels), dtype, out)
                return stack.enter_context(flat(result))

            self._fill_chunk(place, sides, lod, shared_border, allocate)
        return result

    def scatter(
        self, name: str, position: Sequence[int], size: int | Sequence[int], *, lod: int = 0
    ) -> NDArray[np.void]:
        """The points of `[scatter.NAME]` in a `chunk`. Each has an id, position, height, radius, rotate and stretch."""
        with whole_numbers("position, size or lod"):
            return np.frombuffer(self._scatter(name, *_box(position, size), lod), SCATTER_POINT).copy()

    def mesh(
        self, position: Sequence[int], size: int | Sequence[int], *, lod: int = 0, origin: Sequence[float] = (0, 0, 0)
    ) -> Mesh:
        """A `chunk`'s ground, or with three numbers in `position` its surface at `isolevel`.

        Positions count from `origin`.
        """
        with whole_numbers("position, size or lod"):
            return _in_rows(*self._mesh(*_box(position, size), lod, origin))

    def patch_mesh(
        self, face: int, level: int, position: tuple[int, int], *, quads: int | None = None, radius: float | None = None
    ) -> Mesh:
        """A `patch` of a globe, with its triangles."""
        with whole_numbers("face, level, position or quads"):
            return _in_rows(*self._patch_mesh(face, level, position, quads, radius))

    def points(self, points: ArrayLike, *, out: NDArray[np.float32] | None = None) -> NDArray[np.float32]:
        """The recipe's channels at each point. The last axis is x, y and perhaps z, in cells from the first texel."""
        return _at_each(self._fill_points, points, self._channels, out)

    def probes(self, points: ArrayLike, *, out: NDArray[np.float32] | None = None) -> NDArray[np.float32]:
        """Four numbers at each point: the height, and how much it rises per cell along x, y and z."""
        return _at_each(self._fill_probes, points, 4, out)

    def probes_toward(self, directions: ArrayLike, *, out: NDArray[np.float32] | None = None) -> NDArray[np.float32]:
        """The same on a globe, in each direction from its centre. North is along y."""
        return _at_each(self._fill_probes_toward, directions, 4, out)

    def patch(
        self, face: int, level: int, position: tuple[int, int], *, quads: int | None = None, radius: float | None = None
    ) -> NDArray[np.void]:
        """A square of a globe's mesh. Each vertex has the fields position, height, normal and direction."""
        vertices = np.empty(0, VERTEX)

        def allocate(side: int) -> NDArray[np.float32]:
            nonlocal vertices
            vertices = np.empty((side, side), VERTEX)
            return vertices.reshape(-1).view(np.float32)

        with whole_numbers("face, level, position or quads"):
            self._fill_patch(face, level, position, quads, radius, allocate)
        return vertices

    @property
    def _channels(self) -> int:
        return self.recipe._compiled.dimensions()[-1]


def _box(position: Sequence[int], size: int | Sequence[int]) -> tuple[list[int], list[int]]:
    """A chunk's position and size along all three axes."""
    sides = np.ravel(size).tolist() * (len(position) if np.ndim(size) == 0 else 1)
    if len(position) not in (2, 3) or len(sides) not in (2, 3):
        raise ValueError(f"expected two or three numbers for each of position and size, not {position} and {size}")
    return [*position, 0][:3], [*sides, 1][:3]


def _at_each(
    fill: Callable[[NDArray[np.float64], NDArray[np.float32]], None],
    points: ArrayLike,
    channels: int,
    out: NDArray[np.float32] | None,
) -> NDArray[np.float32]:
    array = real(points, "points")
    if array.shape[-1:] not in ((2,), (3,)):
        raise ValueError(f"points: the last axis must hold x, y and perhaps z, and the shape is {array.shape}")
    result = output((*array.shape[:-1], *[channels] * (channels > 1)), np.float32, out)
    rows = array.reshape(-1, array.shape[-1])
    with flat(result) as values:
        for first in range(0, len(rows), BATCH):
            batch = rows[first : first + BATCH]
            if batch.shape[1] == 2:
                batch = np.pad(batch, [(0, 0), (0, 1)])
            coordinates = np.require(batch, np.float64, ["C", "A"]).reshape(-1)
            try:
                fill(coordinates, values[first * channels : (first + BATCH) * channels])
            except ValueError as error:
                if first == 0:
                    raise
                raise ValueError(f"counting from point {first}: {error}") from None
    return result

"""Whole textures: in arrays, in files, as shaders, and held against the reference."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._arrays import as_samples, flat, output, shape_of, whole_numbers
from ._engines import engine_for
from ._recipe import Recipe, RecipeLike, warn

Backend = Literal["auto", "gpu", "cpu", "reference"]


def render(
    recipe: RecipeLike = None,
    *,
    backend: Backend = "auto",
    dtype: DTypeLike | None = None,
    out: NDArray[Any] | None = None,
    region: tuple[int, int, int, int] | None = None,
    threads: int = 0,
    **keys: Any,
) -> NDArray[Any]:
    """The texture, with the top row first. `Recipe` says what `recipe` and the other keywords can be.

    `dtype` is float32, the default, where black is 0 and white is 1; or uint8 or uint16. `region` is the x, y, width
    and height of a part, which equals that part of the whole. `threads=0` takes one for each core.
    """
    compiled = Recipe(recipe, **keys)._compiled
    slices, height, width, channels = compiled.dimensions()
    x, y, width, height = region or (0, 0, width, height)
    result = output(shape_of(slices, height, width, channels), dtype, out)
    warn(compiled.notes(8 * result.itemsize))
    with flat(result) as samples, whole_numbers("region"):
        engine_for(compiled, backend, threads).fill(compiled, (x, y, width, height), samples)
    return result


def save(
    path: str | os.PathLike[str],
    recipe: RecipeLike = None,
    *,
    backend: Backend = "auto",
    format: str | None = None,
    depth: Literal[8, 16, 32] | None = None,
    half: bool = False,
    maps: Sequence[str] = (),
    codec: str | None = None,
    mips: bool = False,
    alpha_cutoff: float | None = None,
    atlas: bool | int = False,
    tiles: tuple[int, int] | None = None,
    overlap: int = 0,
    resume: bool = False,
    threads: int = 0,
    **keys: Any,
) -> None:
    """Writes a file of any size, band by band, as `perlin render` does with the flags of these names.

    `maps` go to `{map}` in the path, and `tiles` to `{x}` and `{y}`. `atlas` is True, or a number of columns.
    """
    if "dtype" in keys:
        raise TypeError("save takes no dtype; give a depth of 8, 16 or 32")
    # A range is for the height among the maps.
    compiled = Recipe(recipe, **({"map": "height"} if "height" in maps else {}) | keys)._compiled
    columns = 0 if atlas is True else atlas or None
    options: dict[str, object] = dict(format=format, depth=depth, half=half, maps=maps, codec=codec, mips=mips)
    options |= dict(atlas=columns, tiles=tiles, overlap=overlap, resume=resume, alpha_cutoff=alpha_cutoff)
    with whole_numbers("depth, atlas, tiles or overlap"):
        notes = engine_for(compiled, backend, threads).save(compiled, path, options)
    warn(notes)


def save_geometry(
    path: str | os.PathLike[str],
    recipe: RecipeLike = None,
    *,
    points_of: str | None = None,
    max_error: float | None = None,
    **keys: Any,
) -> None:
    """Writes a mesh as `.glb`, `.obj` or `.stl`, or a scatter's points as `.csv`.

    `points_of` names the scatter, if there are several. With `max_error`, ground has fewer triangles, and no height
    from 0 to 1 is further off.
    """
    compiled = Recipe(recipe, **keys)._compiled
    engine_for(compiled, "cpu", 0).save_geometry(compiled, path, points_of, max_error)


@dataclass(frozen=True)
class Report:
    """What `compare` found. It is true if the comparison passed. An error of 1 is that from black to white."""

    subject: str
    texels: int
    tolerance: float
    max_error: float
    mean_error: float
    rms_error: float
    worst: list[int]
    """The column, row and slice of the largest error."""
    edge_texels: int
    """Those beyond the tolerance that were excused, since rounding decides their side of an edge."""
    wrong_texels: int
    failure: str | None
    """Why the comparison did not pass."""

    @property
    def passed(self) -> bool:
        return self.failure is None

    def __bool__(self) -> bool:
        return self.passed


def compare(
    recipe: RecipeLike = None,
    *,
    backend: Backend = "gpu",
    file: str | os.PathLike[str] | None = None,
    samples: ArrayLike | None = None,
    tolerance: float | None = None,
    **keys: Any,
) -> Report:
    """Holds a `file`, an array of `samples`, or else a render on `backend`, against the reference in double precision.

    With no `recipe`, a file is held to the one that it remembers.
    """
    if file is not None and samples is not None:
        raise ValueError("compare takes a file or samples, not both")
    checked = Recipe(file if recipe is None else recipe, **keys)
    array = None if samples is None else as_samples(samples, "samples")
    if array is not None and array.shape != checked.shape:
        raise ValueError(f"samples: expected the shape {checked.shape}, not {array.shape}")
    engine = engine_for(checked._compiled, backend if file is None and array is None else "cpu", 0)
    return Report(**engine.compare(checked._compiled, file, None if array is None else array.reshape(-1), tolerance))


@dataclass(frozen=True)
class Shader:
    """A recipe as a function of position, for another engine. `str()` gives its source."""

    code: bytes
    """UTF-8 source, or SPIR-V."""
    data: bytes
    """The contents of its storage buffer. A standalone shader has none."""

    def __str__(self) -> str:
        return self.code.decode(errors="replace")


def shader(
    recipe: RecipeLike = None,
    *,
    language: str | None = None,
    standalone: bool | None = None,
    prefix: str | None = None,
    group: int | None = None,
    binding: int | None = None,
    uniforms: bool | None = None,
    globe: str | None = None,
    **keys: Any,
) -> Shader:
    """Exports the recipe, as `perlin shader` does with the flags of these names."""
    compiled = Recipe(recipe, **keys)._compiled
    with whole_numbers("group or binding"):
        code, data = (
            engine_for(compiled, "cpu", 0)
            .normalized(compiled)
            .shader(
                language=language,
                standalone=standalone,
                prefix=prefix,
                group=group,
                binding=binding,
                uniforms=uniforms,
                globe=globe,
            )
        )
    return Shader(code, data)

"""Arguments in the forms that the compiled part takes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

SAMPLE_TYPES = (np.uint8, np.uint16, np.float32)


def shape_of(slices: int, rows: int, columns: int, channels: int) -> tuple[int, ...]:
    """A lone slice or channel has no axis."""
    return (*[slices] * (slices > 1), rows, columns, *[channels] * (channels > 1))


def output(shape: tuple[int, ...], dtype: DTypeLike | None, out: NDArray[Any] | None) -> NDArray[Any]:
    """The caller's array if it fits, or a new one."""
    if out is not None and not isinstance(out, np.ndarray):
        raise TypeError(f"out: expected a NumPy array, not {type(out).__name__}")
    wanted = np.dtype(dtype if dtype is not None else np.float32 if out is None else out.dtype)
    if wanted not in SAMPLE_TYPES:
        name = "out" if dtype is None else "dtype"
        raise TypeError(f"{name}: expected uint8, uint16 or float32, not {wanted}; convert afterwards, with astype")
    if out is None:
        return np.empty(shape, wanted)
    if out.dtype != wanted:
        raise TypeError(f"out: expected {wanted}, not {out.dtype}")
    if out.shape != shape:
        raise ValueError(f"out: expected the shape {shape}, not {out.shape}")
    return out


@contextmanager
def flat(out: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """The array's own memory; or if that is not in C's order, other memory that is copied to it afterwards."""
    is_direct = out.flags.c_contiguous and out.flags.aligned
    target = np.asarray(out) if is_direct else np.empty(out.shape, out.dtype)
    yield target.reshape(-1)
    if not is_direct:
        out[...] = target


def real(values: ArrayLike, name: str) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name}: expected real numbers, not {array.dtype}")
    return array


def as_samples(values: ArrayLike, name: str) -> NDArray[Any]:
    """A copy. Unsigned numbers of 8 and 16 bits stay codes, and all others become floats of the same value."""
    array = real(values, name)
    native = array.dtype.newbyteorder("=")
    return np.array(array, native if native in SAMPLE_TYPES else np.float32, order="C")


@contextmanager
def whole_numbers(names: str) -> Iterator[None]:
    """Reports a number that no unsigned integer holds as the bad value that it is."""
    try:
        yield
    except OverflowError as error:
        raise ValueError(f"{names}: a number is negative or too large") from error

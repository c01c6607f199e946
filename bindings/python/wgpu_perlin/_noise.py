"""Ken Perlin's own function."""

from typing import Any, Final, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import real

# Points between two chances for Ctrl-C.
BATCH = 1 << 16
READ: Final = ("readonly", "aligned")
NUMBER = (float, int)


@overload
def noise(x: float, y: float = 0.0, z: float = 0.0) -> float: ...
@overload
def noise(x: ArrayLike, y: ArrayLike = 0.0, z: ArrayLike = 0.0) -> NDArray[np.float64]: ...
def noise(x: Any, y: Any = 0.0, z: Any = 0.0) -> Any:
    """Improved noise with Perlin's own table, from about -1 to 1, in double precision. It is 0 at whole numbers.

    Arrays broadcast against each other. For many points a `Sampler` is much faster.
    """
    if isinstance(x, NUMBER) and isinstance(y, NUMBER) and isinstance(z, NUMBER):
        return _native.noise(x, y, z)
    batches = np.nditer(
        [real(x, "x"), real(y, "y"), real(z, "z"), None],
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=[READ, READ, READ, ("writeonly", "allocate")],
        op_dtypes=[np.float64] * 4,
        order="C",
        casting="same_kind",
        buffersize=BATCH,
    )
    with batches:
        for batch in batches:
            _native.fill_noise(*batch)
        return batches.operands[3][()]

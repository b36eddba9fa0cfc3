"""Distance over the surface of the earth."""

from typing import Any

import numpy as np

from linkgraph.arrays import Floats


def kilometres(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    """The geodesic on WGS 84, or NaN where a coordinate is. The arrays are broadcast."""
    from pyproj import Geod

    ends = np.broadcast_arrays(lon1, lat1, lon2, lat2)
    # pyproj takes an array of one number for a scalar, but not a list.
    flat: list[Any] = [end.ravel().tolist() if end.size == 1 else end.ravel() for end in ends]
    metres = np.asarray(Geod(ellps="WGS84").inv(*flat)[2], dtype=np.float64)
    return metres.reshape(ends[0].shape) / 1000

"""Distance over the earth's surface."""

import numpy as np

from linkgraph.arrays import Floats


def kilometres(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    """Along the geodesic; NaN where a coordinate is."""
    from pyproj import Geod

    return np.asarray(Geod(ellps="WGS84").inv(lon1, lat1, lon2, lat2)[2]) / 1000

"""Finds ids among many others."""

from collections.abc import Collection

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tideward.arrays import Bools


def is_among(ids: "pd.Series | pd.Index", others: Collection[str]) -> Bools:
    """As pandas's `isin`, which on texts takes a second for each 100,000 of the `others`."""
    own, wanted = (pa.array(pd.array(each, dtype="str"), pa.large_string()) for each in (ids, others))
    found: Bools = pc.is_in(own, wanted).to_numpy(zero_copy_only=False)
    return found

import pandas as pd
import pytest

from tideward.files.ids import is_among

IN_PIECES = pd.concat([pd.Series(["a", None, "007"], dtype="str"), pd.Series(["7", "é", "a"], dtype="str")])


@pytest.mark.parametrize("others", [[], ["a", "7"], IN_PIECES.iloc[2:], pd.Index(["é", "A"]), IN_PIECES])
@pytest.mark.parametrize("ids", [IN_PIECES, pd.Index(IN_PIECES), IN_PIECES.iloc[:0]])
def test_it_agrees_with_pandas(ids, others):
    assert is_among(ids, others).tolist() == ids.isin(others).tolist()

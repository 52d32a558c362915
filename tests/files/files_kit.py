import pytest

from tideward.files.columns import KINDS
from tideward.files.options import ReadOptions
from tideward.files.records import read_records
from tideward.files.writing import as_texts
from tideward.problems import InputError, Notes


def saved(folder, content, name="table.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def read(path, kind="assets", **options):
    """The columns that the file gave, as lists of the text that an export would have, and the warnings."""
    notes = Notes()
    records = read_records(KINDS[kind], path, ReadOptions(**options), notes)
    notes.raise_problems()
    return {name: as_texts(records.frame[name]).tolist() for name in records.given}, "\n".join(map(str, notes.warnings))


def refused(path, kind="assets", **options):
    with pytest.raises(InputError) as error:
        read(path, kind, **options)
    assert path.name in str(error.value)
    return str(error.value)

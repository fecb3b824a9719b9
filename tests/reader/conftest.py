import pytest

from epitide.errors import InputError
from epitide.reader import ReadOptions, read_counts


@pytest.fixture
def save(tmp_path):
    def save(content, name="cases.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    def read(content, *, trim=True, **options):
        return read_counts(save(content), ReadOptions(**options), trim=trim)

    return read


@pytest.fixture
def refusal(read):
    """The message with which a file is refused. Every one must name the file."""

    def refusal(content, **options):
        with pytest.raises(InputError, match=r"cases\.csv") as caught:
            read(content, **options)
        return str(caught.value)

    return refusal

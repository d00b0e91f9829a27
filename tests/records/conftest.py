import pytest

import floodlib


@pytest.fixture
def read(tmp_path):
    """`read_record` on this content, under a name that gives nothing away."""

    def read(content, *arguments, **options):
        path = tmp_path / "river.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return floodlib.read_record(path, *arguments, **options)

    return read

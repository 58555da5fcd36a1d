import pytest

import psca


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file. What the reader said is left in `read.notices`."""

    def reader(content, name="sites.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        said = []
        field = psca.read_field(tmp_path / name, on_notice=said.append, **{"kind": "sensor"} | options)
        reader.notices = "\n".join(said)
        return field

    return reader

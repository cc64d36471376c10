import pytest

import blazhko


@pytest.fixture
def read(tmp_path):
    def write_and_read(*contents, **settings):
        paths = [tmp_path / f"part{number}.dat" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return blazhko.read(paths, **settings)

    return write_and_read

import os
import time
from pathlib import Path

from blazhko.survey.freshness import checksums
from blazhko.survey.freshness.checksums import content_hash


def test_a_large_file_is_read_once_but_no_change_is_missed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(checksums, "_SETTLED_SECONDS", 0)
    read, checksum = [], checksums._checksum
    monkeypatch.setattr(checksums, "_checksum", lambda path: read.append(path) or checksum(path))
    (path := Path("large")).write_bytes(b"a" * 10**6)
    first, before = content_hash([path]), path.stat()
    assert (content_hash([path]), read) == (first, [path])

    # Longer than a tick of the file system's clock.
    time.sleep(0.05)
    path.write_bytes(b"b" * 10**6)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert content_hash([path]) != first


def test_a_missing_an_empty_and_a_renamed_file_differ(tmp_path):
    missing = content_hash([tmp_path / "a"])
    for name in "ab":
        (tmp_path / name).touch()
    assert (
        len({missing, content_hash([tmp_path / "a"]), content_hash([tmp_path / "b"]), content_hash([])}) == 4
    )

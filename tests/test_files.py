import os

from epitide.files import write_text


def test_a_file_is_synced_through_a_handle_that_may_write(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda handle: synced.append(os.write(handle, b""))
    )  # as Windows asks
    write_text(tmp_path / "file", "Künsch\n")
    assert synced == [0] and (tmp_path / "file").read_bytes() == "Künsch\n".encode()

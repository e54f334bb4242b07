import pytest

from runners._io.text import read_text
from runners._settings.errors import InputError

TEXT = "Tromsø, µs/ft\n1, 2\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_end_gives_the_same_text(save, encoding, line_end):
    assert read_text(save(TEXT.replace("\n", line_end).encode(encoding)), "key") == TEXT


def test_a_stray_code_page_byte_does_not_spoil_the_utf8_around_it(save):
    assert read_text(save("Åre ".encode() + b"20\xb0\x1a"), "key") == "Åre 20°"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04rest", "save the sheet as CSV"),
        (bytes(range(256)), "binary"),
        (b" \r\n", "empty"),
        ("ab".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text_is_refused_with_the_key_and_cause(save, content, cause):
    with pytest.raises(InputError, match=f"model.path: .*{cause}"):
        read_text(save(content), "model.path")


def test_a_folder_and_a_missing_file_are_told_apart(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path, "key")
    with pytest.raises(InputError, match="does not exist"):
        read_text(tmp_path / "absent", "key")


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge").open("wb") as sparse:
        sparse.truncate(300 * 2**20)
    with pytest.raises(InputError, match=r"300\.0 MB, and the limit is 200\.0 MB"):
        read_text(tmp_path / "huge", "key")

"""Working out how a text file's bytes stand for characters."""

import codecs
import re

from epitide.errors import InputError
from epitide.reader.wording import quoted

_MARKS = (  # UTF-32 comes first, because its mark begins with that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_HEAD = 2**16
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_ACCENTED_WORD = re.compile(rb"[A-Za-z]{0,12}[\x80-\xff][A-Za-z\x80-\xff]{0,24}")
_NON_LATIN_WORD = re.compile(rb"[\x80-\xff]{4}")


def to_utf8(name: str, content: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """The text as UTF-8 without a mark. Refuses what is not text."""
    encoding = _marked(content) or encoding or _unmarked_utf16(content)
    if encoding is None and _CONTROL.search(content, 0, _HEAD):
        raise _not_text(name)
    if encoding is None and not _is_utf8(content):
        encoding = _code_page(content)
        content = _recode(name, content, encoding)
        notes.append(
            f"The text is not UTF-8. Read it as {encoding}, which gives "
            f"{quoted(_first_accented(content))}. --encoding changes that."
        )
    elif encoding is not None:
        content = _recode(name, content, encoding)
    if b"\x00" in content or _CONTROL.search(content, 0, _HEAD):
        raise _not_text(name)
    return content


def _marked(content: bytes) -> str | None:
    return next((encoding for marks, encoding in _MARKS if content.startswith(marks)), None)


def _unmarked_utf16(content: bytes) -> str | None:
    """Digits and separators in UTF-16 leave every other byte zero."""
    even, odd = content[:_HEAD:2], content[1:_HEAD:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def _code_page(content: bytes) -> str:
    """A few accents cannot tell Latin code pages apart, so only other scripts are detected."""
    as_utf8 = content.decode(errors="replace")
    faults = as_utf8.count("\N{REPLACEMENT CHARACTER}")
    if len(as_utf8) - len(as_utf8.encode("ascii", errors="ignore")) >= 2 * faults:
        return "utf-8"  # with a stray byte, whose row is better named than every accent garbled
    if _NON_LATIN_WORD.search(content, 0, _HEAD):
        from charset_normalizer import from_bytes

        if match := from_bytes(content[:_HEAD].rpartition(b"\n")[0] or content[:_HEAD]).best():
            return match.encoding
    return "cp1252"


def _first_accented(content: bytes) -> str:
    word = _ACCENTED_WORD.search(content)
    return word[0].decode(errors="ignore") if word else ""


def _recode(name: str, content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except LookupError as error:
        raise InputError(
            f"{name}: {encoding!r} is not an encoding. Give --encoding a name such as cp1250."
        ) from error
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)]
        raise InputError(
            f"{name}, row {before.count(b'\n') + 1}: is cut off, or is not {encoding} text. "
            "Name its encoding with --encoding, or save it as UTF-8."
        ) from error


def _not_text(name: str) -> InputError:
    return InputError(
        f"{name}: is a binary file, not a table. Save the table as CSV, Excel or Parquet."
    )

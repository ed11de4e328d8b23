"""The name of a downloaded file."""

import re

# What Windows forbids, which covers the others; and marks that could reverse the extension.
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
# File systems take 255, and a browser adds to a name while it downloads.
_MOST_BYTES = 200


def file_name(title: str, extension: str) -> str:
    """Keep the title as typed, with "_" for each character that a file system forbids."""
    stem = _FORBIDDEN.sub("_", re.sub(r"[\t\r\n]+", " ", title)).strip(" .")
    stem = stem.encode()[:_MOST_BYTES].decode(errors="ignore").rstrip(" .") or "Popscope"
    return f"{'_' * bool(_DEVICE.match(stem))}{stem}.{extension.removeprefix('.')}"

"""Writing files safely."""

import os
from pathlib import Path


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that an interruption leaves the old one or the new."""
    data = content.encode() if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == data:
        return
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

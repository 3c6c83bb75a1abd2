"""A library's own pictures, which it keeps in the store's `images/`."""

from base64 import b64encode
from pathlib import Path

PICTURES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".webp": "webp", ".svg": "svg+xml"}
_LARGEST_EMBEDDED = 5_000_000  # bytes; it is repeated in every entry that shows it


def picture_file(store: Path, name: str) -> Path | None:
    try:
        folder = (store / "images").resolve()
        file = (folder / name).resolve()
        return file if file.is_relative_to(folder) and file.suffix.lower() in PICTURES and file.is_file() else None
    except (OSError, ValueError):
        return None


def framed_picture(store: Path, name: str) -> str | None:
    """As SVG of a shield's proportions, so that it can stand wherever a drawn shield does."""
    file = picture_file(store, name)
    if not file or file.stat().st_size > _LARGEST_EMBEDDED:
        return None
    address = f"data:image/{PICTURES[file.suffix.lower()]};base64,{b64encode(file.read_bytes()).decode()}"
    size = 'width="200" height="240"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 240" {size}><image {size} href="{address}"/></svg>'
    )

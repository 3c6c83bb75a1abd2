"""Files that pages need: our own, the pinned browser libraries, and a library's pictures of its arms and watermarks."""

import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import FileResponse

from pecia.api.web.service import CurrentService, service_of
from pecia.export.display.pictures import picture_file
from pecia.model import keys

router = APIRouter(include_in_schema=False)
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_INSTALLED = "node_modules"


@cache
def pinned() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("libraries.toml").read_text(encoding="utf-8"))


@cache
def _own() -> dict[str, str]:
    return {file.name: file.read_text(encoding="utf-8") for file in files(__package__).joinpath("static").iterdir()}


@cache
def static_path(name: str) -> str:
    """It changes with the file, so browsers may keep what they have."""
    return f"/static/{name}?{keys.digest(_own()[name])}"


def root_of(request: Request) -> str:
    return str(request.scope.get("root_path", ""))


def library(request: Request, name: str) -> dict[str, Any]:
    """Where a browser finds a library: in the store's folder if it is installed there, or else at its source."""
    entry = pinned()[name]
    folder = service_of(request).store.folder / _INSTALLED / entry["package"]
    is_local = all((folder / file).is_file() for file in entry["files"])
    local, remote = f"{root_of(request)}/static/{name}/", f"{pinned()['source']}{entry['package']}@{entry['version']}/"
    wanted = [
        {"url": (local if is_local else remote) + file, "integrity": hash} for file, hash in entry["files"].items()
    ]
    return {"files": wanted, "host": "" if is_local else urlsplit(remote).hostname}


def is_web_address(text: str) -> bool:
    return text[:8].lower().startswith(("http://", "https://"))


def picture_address(request: Request, image: str) -> str | None:
    if is_web_address(image):
        return image
    return (
        f"{root_of(request)}/images/{quote(image)}" if picture_file(service_of(request).store.folder, image) else None
    )


@router.get("/static/{name}")
async def static(name: str) -> Response:
    if name not in _own():
        raise HTTPException(404, "There is no such file.")
    return Response(_own()[name], media_type=_TYPES[Path(name).suffix], headers={"Cache-Control": "max-age=604800"})


@router.get("/static/{name}/{file:path}")
def installed(service: CurrentService, name: str, file: str) -> Response:
    entry = pinned().get(name)
    if isinstance(entry, dict) and file in entry["files"]:
        path = service.store.folder / _INSTALLED / entry["package"] / file
        if path.is_file():
            return FileResponse(path, media_type=_TYPES[path.suffix])
    raise HTTPException(404, "There is no such file.")


@router.get("/images/{name:path}")
def image(service: CurrentService, name: str) -> Response:
    if file := picture_file(service.store.folder, name):
        return FileResponse(file, headers={"Content-Security-Policy": "sandbox"})
    raise HTTPException(404, "There is no such picture.")

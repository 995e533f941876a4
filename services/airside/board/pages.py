"""Serves the pages and their assets. They hold no data, so they need no token."""

from __future__ import annotations

from pathlib import Path
from urllib.parse import quote, urlencode

from aiohttp import web

from airside.web.routing import Handler, Media

_HERE = Path(__file__).parent
_PAGES = {
    "/": "board.html",
    "/shift": "shift.html",
    "/print": "print.html",
    "/plan": "plan.html",
    "/records": "records.html",
    "/access": "access.html",
    "/offline.js": "offline.js",  # a service worker may serve only its own folder and those below
}

# Named here because the system's own table may call a script plain text, as Windows's can.
_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".ics": "text/calendar; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

# Trusted Types makes the browser refuse to turn any string into markup.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "manifest-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'"
)


def attach(app: web.Application) -> None:
    for route, name in _PAGES.items():
        app.router.add_get(route, _serving(_HERE / "pages" / name))
    assets = {
        path.relative_to(_HERE / "static").as_posix(): _serving(path)
        for path in (_HERE / "static").rglob("*.*")
    }

    async def get_asset(request: web.Request) -> web.StreamResponse:
        if (handler := assets.get(request.match_info["name"])) is None:
            raise web.HTTPNotFound
        return await handler(request)

    app.router.add_get("/static/{name:.+}", get_asset)
    app.router.add_get("/shift.webmanifest", _get_manifest)


def document(page: str) -> web.Response:
    """A report, which has its styles inline and no script. Our own pages may frame it."""
    policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'"
    headers = {"Content-Security-Policy": policy}
    return web.Response(text=page, content_type="text/html", headers=headers)


def attachment(data: bytes, name: str, format: str) -> web.Response:
    """A file to be saved."""
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}.{format}"
    headers = {"Content-Type": _TYPES[f".{format}"], "Content-Disposition": disposition}
    return web.Response(body=data, headers=headers)


async def _get_manifest(request: web.Request) -> web.Response:
    """The icon on the home screen opens the page of the person who put it there."""
    who = {
        name: request.query[name] for name in ("day", "person", "shift") if name in request.query
    }
    icons = [
        {"src": f"static/icon-{size}.png", "sizes": f"{size}x{size}", "type": "image/png"}
        for size in (192, 512)
    ]
    manifest = {
        "name": "My shift",
        "start_url": f"shift?{urlencode(who, errors='replace')}",
        "scope": "shift",
        "display": "standalone",
        "background_color": "#f1f3f6",
        "theme_color": "#1a58c4",
        "icons": icons,
    }
    return web.json_response(manifest, content_type="application/manifest+json")


def _serving(path: Path) -> Handler:
    headers = {
        "Content-Type": _TYPES.get(path.suffix, "text/plain; charset=utf-8"),
        "Content-Security-Policy": _POLICY,
    }

    async def get_file(_request: web.Request) -> web.StreamResponse:
        return web.FileResponse(path, headers=headers)

    return get_file


def media_of(*suffixes: str) -> tuple[Media, ...]:
    """For a route's declaration: the types of the files that it may answer with."""
    return tuple(Media(_TYPES[suffix].partition(";")[0]) for suffix in suffixes)

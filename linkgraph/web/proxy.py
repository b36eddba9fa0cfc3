"""Serve below the base IRI's path, whether or not a proxy has taken that off."""

from urllib.parse import unquote, urlsplit

from starlette.types import ASGIApp, Receive, Scope, Send

from linkgraph.web.publication import Current


class BelowBase:
    """Middleware that treats the base IRI's path as the root, where a request begins with it."""

    def __init__(self, app: ASGIApp, current: Current) -> None:
        self._app, self._current = app, current

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        prefix = unquote(urlsplit(self._current().config.settings.base_iri).path)
        if scope["type"] == "http":
            # No route takes a line break, which an id may hold.
            scope = {**scope, "path": scope["path"].replace("\n", "%0A")}
            if scope["path"].startswith(prefix):
                scope["root_path"] = prefix.removesuffix("/")
        await self._app(scope, receive, send)

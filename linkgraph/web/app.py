"""The site as an ASGI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from http import HTTPStatus
from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.trustedhost import TrustedHostMiddleware

from linkgraph.progress import Progress, Silent
from linkgraph.project.storage.folder import Folder
from linkgraph.publish.rdf import media
from linkgraph.publish.sparql.messages import Refusal
from linkgraph.publish.sparql.pool import Pool
from linkgraph.web.pages import pages_router
from linkgraph.web.pages.overview import Overview
from linkgraph.web.pages.rendering import Visit
from linkgraph.web.proxy import BelowBase
from linkgraph.web.publication import Current, Publication
from linkgraph.web.reconcile import reconcile_router
from linkgraph.web.review import review_app
from linkgraph.web.sparql import sparql_router
from linkgraph.web.sparql_examples import terms_of

LOOPBACK = ("localhost", "127.0.0.1", "[::1]")
_OWN_MACHINE = r"https?://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?"


def create_app(
    path: Path,
    *,
    include_private: bool = False,
    review_token: str | None = None,
    progress: Progress | None = None,
) -> FastAPI:
    """The site of the project at `path`. `state.current` gives the publication being served."""
    current, pool = Current(Folder(path), include_private, progress or Silent()), Pool()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with current.watching(warm), closing(pool):
            yield

    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.state.current = current
    app.add_middleware(BelowBase, current=current)
    if review_token:
        app.mount("/review", review_app(path, review_token))
    app.mount("/", _published(current, pool))
    return app


def warm(publication: Publication) -> None:
    """Make the indexes before a visitor has to wait for them. The overview needs nearly all."""
    publication.part(Overview)
    publication.part(terms_of)


def public_routers(current: Current, pool: Pool) -> list[APIRouter]:
    return [sparql_router(current, pool), reconcile_router(current), pages_router(current)]


def _published(current: Current, pool: Pool) -> FastAPI:
    site = FastAPI(openapi_url=None, redirect_slashes=False)
    for router in public_routers(current, pool):
        site.include_router(router)

    @site.exception_handler(HTTPException)
    def complain(request: Request, error: HTTPException) -> Response:
        visit, status = Visit(request, current()), error.status_code
        if media.negotiate(visit.accept(), ("text/plain", media.HTML)) == media.HTML:
            heading = visit.site.t.get(f"error.{status}", HTTPStatus(status).phrase.capitalize())
            return visit.page("error.html", status=status, heading=heading, message=error.detail)
        return PlainTextResponse(f"{error.detail}\n", status, error.headers)

    @site.exception_handler(Refusal)
    def refuse(request: Request, refusal: Refusal) -> Response:
        return complain(request, HTTPException(refusal.status, str(refusal)))

    # Without the filter, a page from elsewhere must not read the site through its owner's browser.
    is_private = current().is_private
    site.add_middleware(
        CORSMiddleware,
        allow_origins=() if is_private else ["*"],
        allow_origin_regex=_OWN_MACHINE,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
    )
    if is_private:
        site.add_middleware(TrustedHostMiddleware, allowed_hosts=LOOPBACK)
    return site

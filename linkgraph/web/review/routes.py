"""The addresses of the review page."""

from pathlib import Path

from fastapi import FastAPI

from linkgraph.web.review.guard import Guard


def review_app(folder: Path, token: str) -> FastAPI:
    """To be mounted anywhere. It checks the token and the origin of each request itself."""
    app = FastAPI(openapi_url=None)
    app.middleware("http")(Guard(token))
    return app

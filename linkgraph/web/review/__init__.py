"""The review page: doubtful pairs, and the decisions on them."""

from linkgraph.web.review.app import review_app

__all__ = ["review_app"]

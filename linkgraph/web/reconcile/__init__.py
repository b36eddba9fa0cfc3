"""The Reconciliation API 0.2, for OpenRefine and other clients."""

from linkgraph.web.reconcile.routes import reconcile_router

__all__ = ["reconcile_router"]

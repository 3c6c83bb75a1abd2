"""The Reconciliation Service API 0.2, as OpenRefine uses it."""

from pecia.api.web.reconcile.routes import router

__all__ = ["router"]

"""OAI-PMH 2.0."""

from pecia.api.web.oai.verbs import router

__all__ = ["router"]

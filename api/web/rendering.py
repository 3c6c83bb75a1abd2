"""The few pages that belong to the routes for programs."""

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader

_TEMPLATES = Environment(loader=PackageLoader("pecia.api.web"), autoescape=True, trim_blocks=True, lstrip_blocks=True)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def rendered(template: str, framed_by: str = "'self'", **values: object) -> HTMLResponse:
    policy = {"Content-Security-Policy": f"{_POLICY}; frame-ancestors {framed_by}"}
    return HTMLResponse(_TEMPLATES.get_template(template).render(values), headers=policy)

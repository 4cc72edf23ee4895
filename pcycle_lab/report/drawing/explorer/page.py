"""Putting the page's markup, style, scripts and contents into one file."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from string import Template

from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.failures import Failure
from pcycle_lab.report.drawing.explorer.contents import page_contents
from pcycle_lab.report.drawing.protection import require_sound
from pcycle_lab.schemes.verification import Verification

# They become one script, so each may use the names of those before it.
_SCRIPTS = (
    *("dom", "design", "search", "address"),
    *("traffic", "failures", "losses", "reasons"),
    *("viewport", "scenes", "names", "map"),
    *("pages", "tables", "details", "failure_details", "main"),
)


@in_bulk()
def explorer_page(verification: Verification, opening: Failure | None = None) -> str:
    """The HTML that explores a sound design, showing ``opening`` first if that is given."""
    require_sound(verification)
    contents = page_contents(verification, opening)
    style = _source("page.css")
    script = "\n".join(['"use strict";', *(_source(f"scripts/{name}.js") for name in _SCRIPTS)])
    # The browser may run this script and this style, and may neither run nor fetch anything else.
    policy = f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}"
    # With every "<" escaped, no name can end the element that holds the JSON.
    design = json.dumps(contents, separators=(",", ":")).replace("<", "\\u003c")
    # A name from a file's own name may hold bytes that are no Unicode.
    title = html.escape(contents["name"]).encode(errors="replace").decode()
    # One pass fills the template, so a name that looks like a placeholder stays as it is.
    return Template(_source("page.html")).substitute(
        title=title, policy=policy, style=style, design=design, script=script
    )


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"

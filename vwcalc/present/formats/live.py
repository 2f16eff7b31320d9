"""The page of `report --watch`: a sheet, any error over it, and the script that renews both."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from typing import NamedTuple

from vwcalc.errors import Finding
from vwcalc.present.formats.findings import finding_lines

WORKING = "Vwcalc-Working"  # the header which says that a save is being solved

# It asks again and again, and holds no connection open: a browser allows only six of those to one server.
_SCRIPT = f"""
addEventListener("DOMContentLoaded", async () => {{
  const banner = document.body.lastElementChild, [error, gone, working] = banner.children;
  const isSheet = node => node !== banner && node.nodeName !== "SCRIPT";

  function renew(page) {{
    const next = page.body.lastElementChild, [x, y] = [scrollX, scrollY];
    next.remove();
    if (next.dataset.sheet !== banner.dataset.sheet) {{
      for (const part of ["head", "body"]) [...document[part].childNodes].filter(isSheet).forEach(n => n.remove());
      document.head.append(...[...page.head.childNodes].filter(isSheet));
      [...page.body.childNodes].forEach(node => banner.before(node));
      scrollTo(x, y);
    }}
    error.replaceChildren(...next.firstElementChild.childNodes);
    Object.assign(banner.dataset, next.dataset);
  }}

  for (;;) {{
    try {{
      const reply = await fetch("/", {{cache: "no-store", headers: {{"If-None-Match": `"${{banner.dataset.page}}"`}}}});
      if (reply.status !== 304) renew(new DOMParser().parseFromString(await reply.text(), "text/html"));
      [gone.hidden, working.hidden] = [true, !reply.headers.has("{WORKING}")];
    }} catch {{
      [gone.hidden, working.hidden] = [false, true];
    }}
    await new Promise(resume => setTimeout(resume, gone.hidden ? 100 : 1000));
  }}
}});
"""
_STYLE = """
html { overflow-anchor: none; }
#watch { position: fixed; inset: 0 0 auto; z-index: 9; font: 15px/1.4 system-ui, sans-serif; }
#watch > * { margin: 0; padding: 0.7rem 1rem; color: #1c2128; box-shadow: 0 2px 8px #0004; }
#watch > :empty { display: none; }
#watch p { margin: 0; }
#watch pre { margin: 0.4rem 0 0; padding: 0; background: none; font-size: 13px; white-space: pre-wrap; }
#watch .error { background: #fdecea; border-bottom: 3px solid #b3261e; max-height: 45vh; overflow: auto; }
#watch .gone { background: #fff6e5; border-bottom: 3px solid #b26a00; }
#watch .working { float: right; padding: 0.3rem 0.8rem; background: #f1f5fb; animation: late 0.6s step-end; }
@keyframes late { from { opacity: 0; } }
body:has(#watch .error:not(:empty)) > :not(#watch) { opacity: 0.5; }
"""
_BLANK = '<!doctype html>\n<html lang="en">\n<head><meta charset="utf-8"><title>vwcalc</title></head>\n<body></body>'
_GONE = "vwcalc has stopped watching, so this sheet may be out of date. Run <code>vwcalc report --watch</code> again."
POLICY = (
    f"default-src 'none'; script-src 'sha256-{b64encode(sha256(_SCRIPT.encode()).digest()).decode()}'; "
    "style-src 'unsafe-inline'; img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)


class Page(NamedTuple):
    content: bytes
    tag: str  # which differs if the content does


def live_page(sheet: str, errors: Sequence[Finding] = ()) -> Page:
    """`sheet` is the page of a report, or empty if there is none yet. The server sends POLICY in place of its own."""
    error = _error(errors, bool(sheet)) if errors else ""
    own, tag = _digest(sheet), _digest(sheet + error)
    head, _, rest = (sheet or _BLANK).partition("</head>")
    head = re.sub(r'<meta http-equiv="Content-Security-Policy"[^>]*>', "", head)
    banner = (
        f'<aside id="watch" data-page="{tag}" data-sheet="{own}"><div class="error" role="alert">{error}</div>'
        f'<div class="gone" role="alert" hidden>{_GONE}</div><div class="working" hidden>Working…</div></aside>'
    )
    added = f'<link rel="icon" href="data:,"><style>{_STYLE}</style><script>{_SCRIPT}</script>'
    text = f"{head}{added}</head>{rest.rpartition('</body>')[0]}{banner}</body>\n</html>\n"
    return Page(text.encode(errors="replace"), f'"{tag}"')


def _error(errors: Sequence[Finding], has_sheet: bool) -> str:
    state = "Below is the last good sheet, which is out of date." if has_sheet else "There is no sheet yet."
    lines = "\n".join(line for finding in errors for line, _ in finding_lines(finding))
    return f"<p><b>{state}</b> Put this right, and save:</p><pre>{escape(lines)}</pre>"


def _digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:20]

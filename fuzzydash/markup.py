"""The pieces of a report, or of a notebook's output, in HTML. Whatever they are given stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from fuzzydash.errors import Notice
from fuzzydash.tables import Table, cell_text

# It sets no colour of text or paper, so it suits a notebook's light and dark themes alike.
_CELL_STYLE = """<style>
.fuzzydash p { white-space: pre-line; margin: 0.4em 0; } .fuzzydash .verdict { font-weight: 600; }
.fuzzydash .warning { border-left: 3px solid #c08a1e; background: none; padding-left: 0.6em; }
.fuzzydash table { margin: 0.6em 0 !important; } .fuzzydash caption { text-align: left; caption-side: top; }
.fuzzydash :is(th, td) { padding: 0.2em 0.6em; text-align: right; } .fuzzydash div { overflow: auto hidden; }
.fuzzydash div:has(> math) { padding: 0.3em 0; font-size: 1.2em; }
</style>"""


def table(shown: Table) -> str:
    rows = [("th", shown.header), *(("td", row) for row in shown.rows)]
    body = "".join(
        f"<tr>{''.join(f'<{tag}>{escape(cell_text(cell))}</{tag}>' for cell in row)}</tr>\n" for tag, row in rows
    )
    return f"<div><table><caption>{escape(shown.title)}</caption>\n{body}</table></div>"


def paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if text else ""


def figure(caption: str) -> str:
    return f'<figure><div class="plot"></div><figcaption>{escape(caption)}</figcaption></figure>'


def cell(pieces: Iterable[str]) -> str:
    """The classes keep a notebook from reading a user's dollar signs as TeX."""
    return f'{_CELL_STYLE}<div class="fuzzydash tex2jax_ignore mathjax_ignore">{"".join(pieces)}</div>'


def notebook(parts: Sequence[str | Table], notices: Sequence[Notice]) -> str:
    """The answer, then any warning that the parts do not give, and then the rest."""
    lead, *rest = parts
    said = " ".join(part for part in parts if isinstance(part, str))
    cautions = dict.fromkeys(notice.message for notice in notices if notice.message not in said)
    return cell(
        [
            paragraph(lead, "verdict") if isinstance(lead, str) else table(lead),
            *(paragraph(f"Warning: {words}", "warning") for words in cautions),
            *(paragraph(part) if isinstance(part, str) else table(part) for part in rest),
        ]
    )

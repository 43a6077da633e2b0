"""The pieces of a report, or of a notebook's output, in HTML. Whatever they are given stays text."""

from html import escape

from fuzzydash.tables import Table, cell_text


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

"""Pieces of HTML for a notebook. All text is escaped."""

import base64
from collections.abc import Iterable
from html import escape


def image(media_type: str, content: bytes, description: str) -> str:
    source = f"data:{media_type};base64,{base64.b64encode(content).decode()}"
    return f'<img src="{source}" alt="{escape(description)}" style="max-width:100%">'


def row(*cells: str) -> str:
    style = "text-align:left;padding-right:1em"
    return "<tr>" + "".join(f'<td style="{style}">{escape(cell)}</td>' for cell in cells) + "</tr>"


def warning_lines(warnings: Iterable[str]) -> str:
    return "".join(f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in warnings)


def block(content: str) -> str:
    """Its classes keep a notebook from reading $…$ in a file's name as a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'

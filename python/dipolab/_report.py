"""Fits and figures from the folders of scans."""

import json
from functools import partial
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _core, _markup, _pickles
from ._arguments import Path
from ._background import in_background
from ._warnings import warn

COLUMNS = {"series": str, "x": float, "y": float, "low": float, "high": float, "reliable": bool}
# A notebook shows this much of a report.
MOST_FIGURES = 4
MOST_FINDINGS = 20


class Figure:
    """A figure of a `Report`. A notebook shows it as its picture.

    title, x_label, y_label: its texts. A label has the unit, unless that is a reduced one.
    svg: the picture, as the text of an SVG file.
    """

    def __init__(self, fields: dict[str, Any]) -> None:
        self.title: str = fields["title"]
        self.x_label: str = fields["x_label"]
        self.y_label: str = fields["y_label"]
        self.svg: str = fields["svg"]
        self._fields = fields

    @property
    def data(self) -> dict[str, NDArray[Any]]:
        """Its points, ready for `pandas.DataFrame`.

        `series` names the curve of each `x` and `y`. `low` and `high` are the ends of its error bar, or NaN.
        `reliable` is false where it has under 100τ of data.
        """
        points = self._fields["points"]
        return {name: np.array([point[name] for point in points], kind) for name, kind in COLUMNS.items()}

    def __getstate__(self) -> dict[str, Any]:
        return _pickles.versioned(fields=self._fields)

    def __setstate__(self, state: dict[str, Any]) -> None:
        _pickles.check_version(state)
        Figure.__init__(self, state["fields"])

    def __repr__(self) -> str:
        return f"<dipolab.Figure {self.title!r}>"

    def _repr_svg_(self) -> str:
        return self.svg


class Report(dict[str, Any]):
    """What `dipolab report --json` prints, as a dict. A notebook shows its findings and first figures.

    figures: each `Figure`, by the stem of its files in a saved report.
    """

    figures: dict[str, Figure]

    def __getstate__(self) -> dict[str, Any]:
        return _pickles.versioned(figures=self.figures)

    def __setstate__(self, state: dict[str, Any]) -> None:
        _pickles.check_version(state)
        self.figures = state["figures"]

    def _repr_html_(self) -> str:
        findings, figures = self["findings"], list(self.figures.values())
        rows = (_markup.row(own["name"], own["ours"]) for own in findings[:MOST_FINDINGS])
        pictures = (
            _markup.image("image/svg+xml", own.svg.encode(), own.title) for own in figures[:MOST_FIGURES]
        )
        return _markup.block(
            f"<p>{len(self['runs'])} points, {len(findings)} findings and {len(figures)} figures.</p>"
            f"<table>{''.join(rows)}</table>{_markup.warning_lines(self['warnings'])}{''.join(pictures)}"
            f"<p><code>.figures</code> has {escape(', '.join(self.figures) or 'none')}.</p>"
        )


def report(folder: Path, *more: Path, out: Path | None = None) -> Report:
    """Merge the finished points of scans into fits and figures, as `dipolab report` does.

    Each folder is a scan's or a study's, or holds such folders. With `out`, the tables, the figures and a
    page that shows them are also written there. Each of its `warnings` is issued as a `RunWarning`.
    """
    folders = [_arguments.path("folder", own) for own in (folder, *more)]
    target = None if out is None else _arguments.path("out", out)
    text = in_background(partial(_core.report, folders, target), writes=out is not None)
    contents, figures = json.loads(text)
    result = Report(contents)
    result.figures = {fields["name"]: Figure(fields) for fields in figures}
    warn(result["warnings"])
    return result

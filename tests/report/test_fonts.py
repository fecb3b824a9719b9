"""No name is drawn as boxes. Letters from a private-use plane stand for those that fonts lack."""

import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import epitide
from epitide.report import fonts, theme
from epitide.report.drawing import draw
from epitide.report.section import Picture

pytestmark = pytest.mark.filterwarnings("error:Glyph")  # Matplotlib's warning of a box

DRAWABLE, NORTH, SOUTH = "\U0010ff01", "\U0010ff02 \U0010ff03", "\U0010ff04"


@pytest.fixture
def _font(tmp_path, monkeypatch):
    """One that was installed after Matplotlib listed the fonts."""
    pen, font = TTGlyphPen(None), FontBuilder(1000)
    pen.moveTo((0, 0)), pen.lineTo((400, 800)), pen.lineTo((800, 0)), pen.closePath()
    font.setupGlyphOrder([".notdef", "peak"])
    font.setupCharacterMap({ord(DRAWABLE): "peak"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "peak": pen.glyph()})
    font.setupHorizontalMetrics(dict.fromkeys([".notdef", "peak"], (900, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Peaks", "styleName": "Regular"})
    font.setupOS2(), font.setupPost(), font.save(tmp_path / "peaks.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "peaks.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    fonts._families.cache_clear(), fonts._best_family.cache_clear()
    yield
    fonts._families.cache_clear(), fonts._best_family.cache_clear()


@pytest.mark.usefixtures("_font")
def test_a_name_gets_a_font_that_has_it_or_else_a_number(tmp_path):
    figure, [[axes]] = theme.panels()
    rows = {"name": [DRAWABLE, NORTH, "Zürich"], "median": 1, "lower": 0, "upper": 2}
    with theme.themed():
        theme.forest(axes, pd.DataFrame(rows), "name")
        axes.set(title=f"R in {DRAWABLE}", xlabel=f"{SOUTH}, {NORTH}")
    draw(lambda _: figure, {}, [tmp_path / "figure.png"], False)
    assert [each.get_text() for each in axes.get_yticklabels()] == [DRAWABLE, "[1]", "Zürich"]
    assert axes.get_title("left") == f"R in {DRAWABLE}" and axes.get_xlabel() == "[2], [1]"
    assert Picture.of((tmp_path / "figure.png").read_bytes()).names == [NORTH, SOUTH]


def test_the_page_spells_out_a_name_that_the_figure_could_not(tmp_path):
    table = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=40), "place": NORTH})
    table["cases"] = 50 + table.index * 7 % 11
    results = epitide.estimate_rt(table, (5, 2), method="cori", group_column="place")
    assert f"[1] is {NORTH}" in results.save(tmp_path).read_text()
    assert f"[1] is {NORTH}" in results._repr_html_()

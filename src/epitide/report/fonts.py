"""Names in any script, drawn with an installed font that has their letters, and never as boxes."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache

from matplotlib import font_manager, ticker
from matplotlib.category import StrCategoryFormatter
from matplotlib.figure import Figure
from matplotlib.text import Text

_OF_LABELS = (ticker.FixedFormatter, ticker.FuncFormatter, StrCategoryFormatter)


def make_legible(figure: Figure) -> list[str]:
    """Choose each text's fonts. Names that none can draw become [1], [2], ..., and are returned."""
    names: list[str] = []

    def numbered(name: re.Match[str]) -> str:
        names.extend({name[0]} - set(names))
        return f"[{names.index(name[0]) + 1}]"

    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), _OF_LABELS):
                labels = axis.get_ticklabels()  # which would otherwise be rewritten when drawn
                if any([_mend(label, numbered) for label in labels]):  # noqa: C419
                    axis.set_ticks(axis.get_ticklocs(), [label.get_text() for label in labels])
    for text in figure.findobj(Text):
        _mend(text, numbered)
    return [" ".join(name.split()) for name in names]


def _mend(text: Text, numbered: Callable[[re.Match[str]], str]) -> bool:
    """Whether its words had to change."""
    if text.get_text().isascii():
        return False
    own = _letters(font_manager.findfont(text.get_fontproperties()))
    letters = {each for each in text.get_text() if unicodedata.category(each) not in ("Cc", "Cf")}
    lacking, families = letters - own, list[str]()
    while lacking and (family := _best_family(frozenset(lacking))):
        families.append(family)
        lacking -= _families()[family]
    if families:  # few such fonts have a bold face
        text.set(fontfamily=[text.get_fontfamily()[0], *families], fontweight="normal")
    if lacking:
        word = rf"[^\s,;:“”]*[{re.escape(''.join(lacking))}][^\s,;:“”]*"
        text.set_text(re.sub(rf"{word}(?:\s+{word})*", numbered, text.get_text()))
    return bool(lacking)


@cache
def _best_family(letters: frozenset[str]) -> str | None:
    """That with most of these letters, and without serifs if there is a choice."""
    found = [(len(letters & has), "Sans" in name, name) for name, has in _families().items()]
    most, _, name = max(found, key=lambda each: each[:2])
    return name if most else None


@cache
def _families() -> dict[str, frozenset[str]]:
    """The letters of each family's regular face."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once, and would miss one that was installed for these names.
    for path in set(font_manager.findSystemFonts()) - {each.fname for each in manager.ttflist}:
        with suppress(OSError, RuntimeError):  # it is damaged, or has only pictures
            manager.addfont(path)
    upright = (each for each in manager.ttflist if each.style == each.stretch == "normal")
    regular = {each.name for each in upright if each.weight in (400, "normal")}
    return dict(_with_letters(sorted(name for name in regular if "Last Resort" not in name)))


def _with_letters(families: list[str]) -> Iterable[tuple[str, frozenset[str]]]:
    for family in families:
        wanted = font_manager.FontProperties(family=[family], weight="normal")
        with suppress(OSError, RuntimeError, ValueError):
            yield family, _letters(font_manager.findfont(wanted, fallback_to_default=False))


@cache
def _letters(path: str) -> frozenset[str]:
    return frozenset(map(chr, font_manager.get_font(path).get_charmap()))

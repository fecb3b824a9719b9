"""The charts of a user's report, and the notebook's view, with names that are meant to do harm."""

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert
from browser import explorer, is_too_wide, needs_chromium, opened, tooltip

import epitide
from epitide.report.explorers import forecasts_by_place, r_by_region

NAMES = ["</script><img src=x onerror=alert(1)>", "__proto__", "a'] || \"{{b}}\\", "Zürich"]
DAYS = pd.date_range("2021-01-01", periods=70)
OPTIONS = {"generation_time": (5, 2), "method": "cori", "group_column": "place", "cores": 1}
OPTIONS |= {"cumulative": False}
pytestmark = pytest.mark.xdist_group("explorers")


def counts():
    """Each place grows at a pace of its own."""
    return pd.concat(
        pd.DataFrame(
            {"date": DAYS, "place": name, "count": 500 * np.exp(rate * np.arange(70)) // 1}
        )
        for name, rate in zip(NAMES, [0.03, -0.03, 0.01, -0.01], strict=True)
    )


@pytest.fixture(scope="module")
def results():
    return epitide.estimate_rt(counts(), **OPTIONS)


@pytest.fixture(scope="module")
def report(results, tmp_path_factory):
    return results.save(tmp_path_factory.mktemp("rt"))


@pytest.fixture(scope="module")
def scored():
    return epitide.backtest(counts(), origins=["2021-02-10", "2021-02-17"], horizon=7, **OPTIONS)


def test_the_charts_are_valid_vega_lite(results, scored):
    scores = scored.tables["scores"]
    for chart in (
        r_by_region(results.tables["rt"].rename(columns={"group": "region"}).assign(status="")),
        forecasts_by_place(scores, scores),
    ):
        alt.LayerChart.validate(chart | {"datasets": {}})


@needs_chromium
def test_each_region_shows_its_own_r_under_its_own_name(results, report):
    rt = results.tables["rt"].set_index(["group", "date"])["median"]
    with opened(report) as page:
        figure = explorer(page, "results-explorer-rt")
        assert sorted(figure.locator("option").all_text_contents()) == sorted(NAMES)
        for name in NAMES:
            figure.locator("select").select_option(label=name)
            told = tooltip(page, figure.locator(".mark-symbol path").nth(30))
            assert told["region"] == name
            assert float(told["median"]) == pytest.approx(rt[name, told["date"]], rel=1e-3)
        assert not page.locator("img[src=x]").count()


@needs_chromium
def test_forecasts_are_chosen_by_place_and_date_with_the_keyboard_on_a_phone(scored, tmp_path):
    ours = scored.tables["scores"].query("model == 'Epitide'")
    medians = ours.set_index(["location", "origin", "target_end_date"])["median"]
    with opened(scored.save(tmp_path), 360, 740) as page:
        figure = explorer(page, "results-explorer-forecasts")
        assert figure.locator(".mark-line path").count() == 2
        figure.locator("select").first.focus()
        for key in ("ArrowDown", "Tab", "End"):
            page.keyboard.press(key)
        assert figure.locator(".mark-line path").count() == 1
        told = tooltip(page, figure.locator(".mark-symbol path[opacity='0']").last)
        assert told["location"] == figure.locator("option").nth(1).text_content()
        assert told["origin"] == "2021-02-17" and not is_too_wide(page)
        expected = medians[told["location"], told["origin"], told["date"]]
        assert float(told["median"].replace(",", "")) == pytest.approx(expected, rel=1e-3)


@needs_chromium
def test_without_javascript_and_in_print_the_figures_stand_alone(report):
    with opened(report, java_script_enabled=False) as page:
        assert page.locator("img:visible").count() == 4
        assert not page.locator(".explorer").is_visible()
    with opened(report) as page:
        page.emulate_media(media="print")
        assert not page.locator(".explorer").is_visible()


def test_a_chart_says_which_fits_did_not_converge(results):
    rt = results.tables["rt"].rename(columns={"group": "region"})
    for status in ("converged", "timed out"):
        drawn = vl_convert.vegalite_to_svg(r_by_region(rt.assign(status=status)) | {"width": 400})
        assert ("not converged" in drawn) == (status != "converged")


def test_a_notebook_shows_findings_a_figure_and_the_tables_with_text_as_text(results, scored):
    for each, table in ((results, "rt"), (scored, "scores")):
        shown = each._repr_html_()
        assert shown.count("<img") == 1 and "data:image/png" in shown and "script>" not in shown
        assert f"<code>{table}</code> ({len(each.tables[table])} rows)" in shown
    assert "Zürich: R on 2021-03-11 was" in results._repr_html_()

"""A page in Chromium that must stay silent and offline."""

import shutil
from contextlib import contextmanager

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="no Chromium is installed")


@contextmanager
def opened(path, width=1280, height=800, **options):
    """Any console message, uncaught error, dialog or request beyond the disk fails the test."""
    from playwright.sync_api import sync_playwright

    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on(
            "request",
            lambda request: (
                request.url.startswith(("data:", "file:")) or faults.append(request.url)
            ),
        )
        page.goto(path.as_uri())
        yield page
    assert not faults, faults


def explorer(page, name):
    figure = page.locator(f"#{name}")
    figure.scroll_into_view_if_needed()
    page.wait_for_selector(f"#{name}.drawn")
    return figure


def tooltip(page, mark):
    """Point at a chart's mark, and return what is then shown, by label."""
    mark.hover(force=True)
    rows = page.wait_for_selector("#vg-tooltip-element.visible").query_selector_all("tr")
    return dict([cell.text_content() for cell in row.query_selector_all("td")] for row in rows)


def is_too_wide(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")

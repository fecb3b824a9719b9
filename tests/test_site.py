"""The manual's site builds without a warning, and works offline."""

import re
import subprocess
import sys

import pytest
from browser import is_too_wide, needs_chromium, opened

import epitide
from epitide.home import HOME

pytestmark = pytest.mark.xdist_group("site")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [
        sys.executable,
        "-m",
        "sphinx",
        "--quiet",
        "--fail-on-warning",
        HOME / "docs",
        folder,
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


def test_the_reference_has_every_public_name(site):
    found = set(
        re.findall(r'id="(?:module-)?(epitide\.[\w.]+)"', (site / "python.html").read_text())
    )
    public = {f"{each.__name__}.{name}" for each in (epitide, epitide.parts) for name in dir(each)}
    assert public - found == {"epitide.parts"}


def test_links_outside_the_site_lead_to_files():
    for page in [*HOME.glob("*.md"), *HOME.glob("[cer]*/README.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page}: {target}"


@needs_chromium
def test_search_finds_an_equation_and_every_page_fits_a_phone(site):
    with opened(site / "index.html") as page:
        page.get_by_placeholder("Search").fill("hyperbolic secant")
        page.keyboard.press("Enter")
        page.locator("#search-results").get_by_role("link", name="Models").click()
        page.wait_for_selector("math mfrac")
        page.set_viewport_size({"width": 360, "height": 740})
        for path in site.rglob("*.html"):
            page.goto(path.as_uri())
            assert not is_too_wide(page), path.name

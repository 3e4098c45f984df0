import shutil
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

from teamgroup_generators import generate
from teamgroup_ref import Instance, Person, Task, solve
from teamgroup_verify import CLAIMS, Claim, experiment, plot_grouping, verify

pytestmark = pytest.mark.draws

SCRIPT = "<script>document.title='run'</script>"
HOSTILE = Instance(
    [Person(SCRIPT, ["$x^"]), Person("=SUM(A1)", ["<img src=x>"]), Person("c"), Person("d")],
    [
        Task("</pre><b>", ["$x^", "<img src=x>"], 101),
        Task("$\\bad$", ["$x^"], 100),
        Task("y", ["<img src=x>"], 100),
    ],
    name=SCRIPT,
)


@pytest.fixture
def open_page():
    program = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )

        def visit(path):
            page, requests = browser.new_page(), []
            page.on("request", lambda request: requests.append(request.url))
            page.goto(path.as_uri())
            assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
            assert page.locator("script, b").count() == 0
            assert SCRIPT in page.inner_text("body")
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
            return page

        yield visit
        browser.close()


def test_the_page_of_a_campaign(open_page, tmp_path):
    claims = [*CLAIMS.values(), Claim(id=SCRIPT, bound=lambda facts: Fraction(9, 10))]
    verify([HOSTILE], claims=claims, out=tmp_path, jobs=1, seed=42, command="teamgroup verify <b>")
    page = open_page(tmp_path / "report.html")
    text = page.inner_text("body")
    assert all(
        part in text
        for part in (*CLAIMS, "refuted (known)", "seed 42", "ortools", "teamgroup verify <b>")
    )
    assert (page.title(), page.locator("img").count()) == ("teamgroup verify", 5)
    assert "<script>" not in (tmp_path / "summary.md").read_text("utf-8").split("\n    ")[0]
    assert SCRIPT in {
        case.get("name") for case in ElementTree.parse(tmp_path / "junit.xml").iter("testcase")
    }


def test_the_page_of_an_experiment(open_page, tmp_path):
    experiment([HOSTILE], runs=2, out=tmp_path, jobs=1)
    page = open_page(tmp_path / "report.html")
    assert (page.locator("img").count(), page.locator("[data-verdict]").count()) == (3, 4)


@pytest.mark.parametrize(
    "instance",
    [
        HOSTILE,
        replace(HOSTILE, people=[]),
        generate("labour-market", people=50, tasks=3, max_capacity=2),
    ],
)
def test_a_grouping_is_drawn(instance, tmp_path):
    plot_grouping(instance, solve(instance, "greedy"), tmp_path / "teams.svg")
    tags = {
        element.tag.rpartition("}")[2]
        for element in ElementTree.parse(tmp_path / "teams.svg").iter()
    }
    assert ("path" in tags, "script" in tags) == (True, False)

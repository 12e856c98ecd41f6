"""The report and the index in headless Chromium."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from browser import chromium, needs_chromium
from support import DATA, command


@pytest.mark.slow
@needs_chromium
def test_report_and_index(tmp_path):
    done = command(
        "run", DATA / "gibson2002.csv", DATA / "jeong2014.csv", "--formats", "html,xlsx,svg", cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "reports/jeong2014/figures/svg/1-forest.svg").is_file()
    report, index = (
        (tmp_path / "reports" / name).as_uri() for name in ("gibson2002/report.html", "index.html")
    )
    with chromium() as browser:
        for width in (360, 1280):
            page, noise, requests = browser.new_page(viewport={"width": width, "height": 800}), [], []
            page.on("console", lambda message, noise=noise: noise.append(message.text))
            page.on("pageerror", lambda error, noise=noise: noise.append(str(error)))
            page.on("request", lambda request, requests=requests: requests.append(request.url))
            for address, use in ((report, use_report), (index, use_index)):
                page.goto(address)
                page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
                assert page.evaluate("document.documentElement.scrollWidth") <= width
                faults = Axe().run(page).response["violations"]
                assert [
                    (f["id"], f["nodes"][0]["html"]) for f in faults if f["impact"] in ("serious", "critical")
                ] == []
                use(page)
            assert (noise, requests) == ([], [report, index])

        page = browser.new_context(java_script_enabled=False).new_page()
        page.goto(report)
        page.locator("summary", has_text="Funnel plot").press("Enter")
        assert page.get_by_text("Shading shows").is_visible()
        assert not page.locator("#filter").is_visible()


def use_report(page):
    page.fill("#filter", "yoon")
    assert page.locator("article:visible h3").all_inner_texts() == ["2 Any absence from work or school"]


def use_index(page):
    def studies():
        return page.locator("#analyses tbody tr:visible > :nth-child(4)").all_inner_texts()

    heading = page.locator("#analyses button", has_text="Studies")
    heading.press("Enter")
    assert studies() == ["7", "10", "13"]
    heading.click()
    assert studies() == ["13", "10", "7"]
    page.fill("#search", "stroke")
    assert studies() == ["10"]

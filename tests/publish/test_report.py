import pytest


@pytest.mark.parametrize("width", [1200, 380])
def test_report_in_a_browser(parish, page, width):
    address, requests = (parish.path / "out" / "report.html").as_uri(), []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(address)
    assert requests == [address]
    figures = page.locator(".figures dd").all_inner_texts()
    assert figures[:2] == [str(parish.summary.records), str(parish.summary.entities)]
    assert page.locator("svg[role=img] rect.accepted").last.bounding_box()["height"] > 20
    assert page.get_by_text("no such date in the calendar").is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= width

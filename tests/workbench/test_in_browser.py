import os
import re
import subprocess

import polars as pl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support import COMMAND, in_process

SLOW = 120_000
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "empty").mkdir()
    return tmp_path / "empty"


@pytest.fixture
def address(folder):
    options = {"cwd": folder, "env": os.environ | {"LINKGRAPH_REVIEW_TOKEN": "secret"}}
    command = [*COMMAND, "ui", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield re.search(r"(http://127\.0\.0\.1:\d+/)\?token=secret", server.stdout.readline())[
                1
            ]
        finally:
            server.terminate()


def test_from_an_empty_folder_to_gedcom(page, address, folder, register):
    def check_accessibility():
        found = Axe().run(page).response["violations"]
        assert not [v["id"] for v in found if v["impact"] in ("serious", "critical")], page.url

    def press(role, name):
        page.get_by_role(role, name=name).first.focus()
        with page.expect_navigation():
            page.keyboard.press("Enter")

    complaints, requests = [], []
    page.set_default_timeout(SLOW)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(f"{address}?token=secret")
    check_accessibility()

    with page.expect_navigation():
        page.evaluate(DROP, [register.name, register.read_text()])
    maiden_name = pl.read_csv(register)["Zusatz 3"][0]
    expect(page.locator("#entries")).not_to_contain_text(maiden_name)
    page.get_by_label("Zusatz 3: Holds").select_option(label="surname")
    page.get_by_label("Zusatz 3: Of whom").select_option(label="mother")
    mother = page.locator("#entries li", has_text=re.compile(r"^\s*mother")).first
    expect(mother.locator("b")).to_have_text(maiden_name, timeout=SLOW)
    check_accessibility()

    press("button", "Link now")
    expect(page.get_by_text("72 records make 48 persons")).to_be_visible(timeout=SLOW)
    check_accessibility()

    press("link", "Browse and search")
    page.keyboard.type(maiden_name)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    press("link", maiden_name)
    check_accessibility()
    press("link", "Why is it here?")
    check_accessibility()
    with page.expect_navigation():
        page.keyboard.press("d")

    press("link", "Publish")
    check_accessibility()
    press("link", "Download")
    check_accessibility()
    with page.expect_download() as download:
        page.get_by_role("button", name="persons.ged").press("Enter")
    tree = download.value.path().read_text(encoding="utf-8-sig")
    assert tree.count(f"/{maiden_name}/") == 2, "the decision has parted the two mothers"
    assert not complaints and all(url.startswith((address, "data:")) for url in requests)

    page.set_viewport_size({"width": 360, "height": 700})
    for path in ("", "places", "link", "download", "publish", "review/find"):
        page.goto(f"{address}{path}?lang=de")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path

    project = folder / "linkgraph-project"
    entities = (project / "out" / "entities.csv").read_bytes()
    (project / "out" / "entities.csv").unlink()
    again = in_process("run", project / "sources" / register.name, "--no-export", cwd=folder)
    assert "resolved to 49 persons" in again.stdout
    assert (project / "out" / "entities.csv").read_bytes() == entities

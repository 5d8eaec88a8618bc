"""A notebook in real JupyterLab, in a real browser. Set RECRUITLIB_BROWSE to try other papers."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from helpers import BROWSER, QUIET, ROOT, contents, record
from kernels import code_cells

import recruitlib
from recruitlib.tables import number_text

pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome was found")
PAPERS = os.environ.get("RECRUITLIB_BROWSE", "nival1988").split()
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # so that every cell is on the page
}


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab on loopback, with `{}` for the paper."""
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    for name, values in SETTINGS.items():
        path = tmp_path / "settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex(16)
    folders = {
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "work",
    }
    environment = (
        os.environ | {name: str(tmp_path / folder) for name, folder in folders.items()} | {"JUPYTER_TOKEN": token}
    )
    arguments = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--allow-root", "--expose-app-in-browser"]
    arguments += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    server = subprocess.Popen([sys.executable, "-m", "jupyterlab", *arguments], cwd=tmp_path, env=environment)
    try:
        for _ in range(600):
            time.sleep(0.1)
            if started := [path for path in tmp_path.glob("runtime/jpserver-*.json") if path.stat().st_size]:
                break
        yield f"{json.loads(started[0].read_text())['url']}lab/tree/notebooks/{{}}.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.mark.parametrize("paper", PAPERS)
def test_run_all_then_slide_then_edit_and_rerun(paper, lab, tmp_path):
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        page = browser.new_page(viewport={"width": 1400, "height": 1300})
        page.set_default_timeout(240_000)
        page.goto(lab.format(paper))
        page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'")
        page.screenshot(path=tmp_path / "top.png")
        first_picture = page.locator(".jp-RenderedImage img").first.bounding_box()
        assert first_picture["y"] + 100 < 2 * 750  # two screens of a laptop
        page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        page.get_by_text("The figures, the tables and run.json are in").wait_for()

        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror").count() == 0
        assert page.locator(".jp-MarkdownOutput mjx-container").count() > 1
        assert page.locator(".jp-OutputArea table").count() > 5
        assert (
            page.evaluate("[...document.querySelectorAll('.jp-RenderedImage img')].filter(i => i.naturalWidth).length")
            > 8
        )
        solution = page.locator(".jp-MarkdownOutput details", has_text="Solution").first
        assert not solution.locator("pre").is_visible()
        solution.locator("summary").click()
        assert solution.locator("pre").is_visible()
        for name in ("The idea", "The model", "Exercises", "The claims", "Where we depart"):
            page.locator(".jp-MarkdownOutput h2", has_text=name).evaluate("heading => heading.scrollIntoView()")
            page.screenshot(path=tmp_path / f"{name}.png")

        picture = page.locator("img.widget-image")
        picture.scroll_into_view_if_needed()
        check_starting_values(page, paper)
        before = picture.screenshot()
        drag(page, picture, api)
        page.screenshot(path=tmp_path / "sliders.png")
        assert picture.screenshot() != before

        edit_and_rerun(page, paper, tmp_path)
        ask_for_help(page, tmp_path)
        browser.close()


def check_starting_values(page, paper):
    """The browser moves a slider to its nearest step, and sends that back."""
    reference = getattr(recruitlib, paper).simulate()
    (cell,) = (cell for cell in code_cells(paper) if "paper.sliders(" in cell.source)
    expected = [getattr(reference.parameters, name) for name in re.findall(r'"(\w+)"', cell.source)]
    handles = page.locator(".noUi-handle")
    readouts = page.locator(".widget-readout")
    assert [float(text) for text in readouts.all_inner_texts()] == expected
    # One step there and back, so that the kernel has surely heard from the browser.
    for handle, readout, value in zip(handles.all(), readouts.all(), expected):
        there, back = "ArrowRight", "ArrowLeft"
        handle.press(there)
        if float(readout.inner_text()) == value:  # it starts at its right end
            there, back = back, there
            handle.press(there)
        assert f"{abs(float(readout.inner_text()) - value):.3e}"[:5] in ("1.000", "5.000")
        handle.press(back)
    for label, value in reference._in_words().items():
        page.locator(".widget-html", has_text=f"{label}: {number_text(value)}").wait_for()
    page.wait_for_function("jupyterapp.shell.currentWidget.sessionContext.kernelDisplayStatus == 'idle'")


def drag(page, picture, api):
    """The picture follows a slider that is still held, and of a burst of values only the first and last are drawn."""
    address, handle = picture.get_attribute("src"), page.locator(".noUi-handle").first
    handle.hover()
    page.mouse.down()
    page.mouse.move(handle.bounding_box()["x"] - 60, handle.bounding_box()["y"], steps=10)
    api.expect(picture).not_to_have_attribute("src", address, timeout=60_000)
    page.mouse.up()
    sent = page.evaluate("""async () => {
        const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel, sent = [];
        const rest = async () => { for (const _ of [1, 2, 3]) await kernel.requestKernelInfo(); };
        await rest();
        kernel.anyMessage.connect((_, {msg, direction}) => {
            if (direction == 'send' && msg.content.data?.state?.value !== undefined) sent.push(msg);
        });
        const handle = document.querySelector('.noUi-handle');
        for (let i = 0; i < 20; i++) handle.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'}));
        await rest();
        return sent.length;
    }""")
    assert sent == 2


def edit_and_rerun(page, paper, folder):
    """Open the folded parameters cell, type a shorter run, and run that cell, the scenario and the last cell."""
    published = contents(folder / "figures")
    page.locator(".jp-InputPlaceholder .jp-Placeholder-content").first.click()
    page.locator(".cm-line", has_text=re.compile("^days = ")).click()
    for key in ("Home", "Shift+End"):
        page.keyboard.press(key)
    page.keyboard.insert_text("days = 9")
    page.keyboard.press("Control+Enter")
    for source in ("paper.run_scenario()", "paper.finish()"):
        page.locator(".jp-CodeCell .jp-InputArea-editor", has_text=source).click()
        page.keyboard.press("Control+Enter")
    page.get_by_text(f"are in runs/{paper}.").wait_for()
    notice = page.get_by_text("From the parameters cell: days = 9.")
    notice.scroll_into_view_if_needed()
    page.screenshot(path=folder / "edited.png")
    summary = {
        name: np.nan if value is None else value for name, value in record(folder / "runs" / paper)["summary"].items()
    }
    assert summary == pytest.approx(getattr(recruitlib, paper).simulate(days=9).summary, nan_ok=True)
    assert published and contents(folder / "figures") == published


def ask_for_help(page, folder):
    """Shift+Tab and Tab, in a new cell."""
    page.evaluate("jupyterapp.commands.execute('notebook:insert-cell-below')")
    page.locator(".jp-Cell.jp-mod-active .cm-content").click()
    page.keyboard.insert_text("paper.simulate(")
    page.keyboard.press("Shift+Tab")
    page.locator(".jp-Tooltip", has_text="Follow our repairs").wait_for()
    page.screenshot(path=folder / "help.png")
    page.keyboard.press("Escape")
    page.locator(".jp-Cell.jp-mod-active .cm-content").click()
    page.keyboard.press("End")
    page.keyboard.insert_text("reading")
    page.keyboard.press("Tab")
    page.locator(".jp-Completer-item", has_text="reading=").wait_for(timeout=30_000)

"""The slides, opened from a folder on disk."""

import pytest
from playwright.sync_api import expect

from niche_cli import main, materials

CHAPTERS = sorted(path.stem for path in materials.folder("notebooks").glob("[0-9][0-9]_*.ipynb"))

# Sizes are in the pixels of a slide, which is 720 high.
FAULTS = """() => Reveal.getSlides().flatMap((slide, n) => {
    Reveal.slide(n);
    const body = slide.querySelector('.body'), room = body.getBoundingClientRect();
    const within = (node, outer) => {
        const box = node.getBoundingClientRect();
        return box.left > outer.left - 2 && box.right < outer.right + 2
            && box.top > outer.top - 2 && box.bottom < outer.bottom + 2;
    };
    const all = (selector, test) => [...slide.querySelectorAll(selector)].every(test);
    const size = (node) => parseFloat(getComputedStyle(node).fontSize);
    const screen = new DOMRect(0, 0, innerWidth, innerHeight);
    const checks = {
        'is shown': room.height > 300,
        'is on the screen': all('.page > *', (node) => within(node, screen)),
        'fits': all('.body > *, .body pre > span, .body mjx-container > svg', (node) => within(node, room))
            && all('.body, .body pre', (node) => node.scrollWidth <= node.clientWidth + 1),
        'has legible code': all('.body pre', (node) => size(node) >= 18),
        'has legible text': all('.body p, .body li, .body td', (node) => size(node) >= 18),
        'has large pictures': all('img', (node) => node.alt && node.naturalWidth && node.height > 380),
        'has its maths': all('.math', (node) => node.querySelector('svg'))
            && !slide.querySelector('[data-mjx-error]'),
    };
    return Object.keys(checks).filter((name) => !checks[name]).map((name) => `${n + 1} ${name}`);
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slides")
    assert main(["slides", "--out", str(folder)]) == 0
    return folder


@pytest.fixture
def open_deck(browser, folder):
    """Opens a chapter from the contents. A request for anything outside the folder is a fault."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
    context.set_default_timeout(120_000)
    page, faults, ours = context.new_page(), [], (folder.as_uri(), "data:")
    context.on("request", lambda asked: asked.url.startswith(ours) or faults.append(asked.url))
    page.on("requestfailed", lambda asked: faults.append(asked.url))
    page.on("pageerror", lambda error: faults.append(str(error)))

    def open_deck(chapter):
        page.goto((folder / "index.html").as_uri())
        page.click(f"a[href='{chapter}.html']")
        page.wait_for_selector(".reveal.ready")
        return page

    yield open_deck
    context.close()
    assert faults == []


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_every_slide_fits_the_screen(open_deck, chapter):
    page = open_deck(chapter)
    for width, height in [(1366, 768), (1920, 1080)]:
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("Reveal.layout()")
        assert page.evaluate(FAULTS) == []


def test_a_poll_is_taken_from_the_keyboard_before_its_answer(open_deck):
    page = open_deck(CHAPTERS[0])
    shown = page.locator("section.present")
    page.evaluate("Reveal.slide(Reveal.getSlides().findIndex((s) => s.dataset.kind == 'poll') - 1)")
    page.keyboard.press("Space")
    expect(shown.locator("h2")).to_have_text("Predict")
    expect(page.locator("[data-kind=answer]").first).to_have_css("opacity", "0")
    expect(shown.locator(".notes")).to_be_hidden()

    with page.expect_popup() as speaker:
        page.keyboard.press("s")
    expect(speaker.value.locator(".speaker-controls-notes")).to_contain_text(
        "Predict.", timeout=120_000
    )
    speaker.value.close()

    page.keyboard.press("t")
    page.keyboard.type("yes 12, <b>not 5")
    page.keyboard.press("Enter")
    page.keyboard.press("PageDown")
    expect(shown.locator("h2")).to_have_text("Answer")
    expect(shown.locator(".votes")).to_have_text("The class said: yes 12, <b>not 5")

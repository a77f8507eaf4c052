"""The lesson in a real browser."""

import shutil

import pytest

from stablematch import Market, read_market
from stablematch.model.families import family_market
from stablematch.teaching.lesson import lesson_page

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
expect = playwright.expect

ODD_NAMES = [
    "</script><script>document.title='x'</script>",
    "<!--<img src=x>",
    "{1:0}",
    "{{ n }}&amp;",
    "W" * 200,
]
MARKETS = {
    "four-couples": read_market(example="four-couples"),
    "hospitals": read_market(example="hospitals"),
    "empty": Market({}, {}),
    "no-receivers": Market({"A": []}, {}),
    "no-proposers": Market({}, {"X": []}),
    "no-places": Market({"A": ["X", "Y"]}, {"X": ["A"], "Y": ["A"]}, {"X": 0, "Y": 10**30}),
    "ties": Market({"A": [["X", "Y"]], "B": ["X"]}, {"X": [["A", "B"]], "Y": ["A"]}).break_ties("order"),
    "odd-names": Market(dict.fromkeys(ODD_NAMES, ODD_NAMES), dict.fromkeys(ODD_NAMES, ODD_NAMES)),
    "wide-lattice": family_market("many-stable", 6),
    "largest": family_market("many-stable", 12),
}


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("no browser: install chromium")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture
def lesson(browser, tmp_path):
    """Opens a lesson, and fails the test if the page has an error or asks for anything but itself."""
    file, complaints = tmp_path / "lesson.html", []

    def opened(name="four-couples", width=1280, **options):
        file.write_text(lesson_page(MARKETS[name]), encoding="utf-8")
        page = browser.new_page(viewport={"width": width, "height": 720}, offline=True, **options)
        page.on("pageerror", complaints.append)
        page.on("console", complaints.append)
        page.on("request", lambda request: request.url == file.as_uri() or complaints.append(request))
        page.goto(file.as_uri())
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert complaints == []


def test_buttons_keys_and_slider_move_through_the_run(lesson):
    page = lesson()
    count = page.locator("#count")
    for name, expected in [("forward", "1 of 8"), ("forward", "2 of 8"), ("back", "1 of 8")]:
        page.get_by_role("button", name=f"Step {name}").click()
        expect(count).to_have_text(expected)
    keys = {"End": "End", "ArrowLeft": "8 of 8", "Home": "Start", "ArrowRight": "1 of 8"}
    for key, expected in keys.items():
        page.keyboard.press(key)
        expect(count).to_have_text(expected)
    page.get_by_role("slider").fill("5")
    page.keyboard.press("ArrowRight")
    expect(count).to_have_text("6 of 8")


def test_play_pauses_and_stops_at_the_end(lesson):
    page = lesson()
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    page.keyboard.press("p")
    page.clock.run_for(5100)
    page.get_by_role("button", name="Pause").click()
    page.clock.run_for(60_000)
    expect(page.locator("#count")).to_have_text("3 of 8")
    page.get_by_role("button", name="Play").click()
    page.clock.run_for(60_000)
    expect(page.locator("#count")).to_have_text("End")
    expect(page.locator("#play")).to_have_text("Play")


def test_every_part_shows_the_same_step(lesson):
    page = lesson()
    page.get_by_role("slider").fill("6")
    shown = {
        "#sentence": ["Carl asks Yara (3rd choice). Yara prefers Carl (3rd) to Arlo (4th) and lets Arlo go."],
        "#proposers .held .name": ["Wren", "Zoe", "Yara"],
        "#proposers .parted .name": ["Yara", "Wren", "Zoe"],
        "#receivers .chip.now .name": ["Carl"],
        "#couples .chip:not(.held)": ["Arlo", "Xena"],
        "#code [aria-current]": ["r holds p and lets q go"],
        "#grid .filled": ["1", "2", "3", "6", "4", "5"],
        "[data-key=hope] .evidence": ["Arlo is free and has not asked Xena, who is free too."],
        ".badge": ["✓ holds"] * 6,
    }
    assert {part: page.locator(part).all_inner_texts() for part in shown} == shown
    expect(page.get_by_role("img", name="Ben with Wren, Carl with Yara, Dev with Zoe")).to_be_visible()
    expect(page.locator("#couples line:not(.parted)")).to_have_count(3)


def test_a_pair_is_explained_and_leads_to_the_step_that_settled_it(lesson):
    page = lesson()
    page.locator("label", has=page.get_by_label("Carl and Wren")).click()
    expect(page.locator("#reason")).to_contain_text("Wren turned Carl away at proposal 3")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#reason")).to_contain_text("Carl prefers Yara (3rd) to Xena (4th)")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#count")).to_have_text("6 of 8")
    expect(page.locator("#proposers")).to_be_in_viewport()


def test_the_lattice_and_the_other_side(lesson):
    page = lesson()
    expect(page.locator("#lattice > svg line")).to_have_count(4)
    page.locator("label", has=page.get_by_label("Matching 3")).click()
    assert page.locator("#compare td:nth-child(3) .name").all_inner_texts() == ["Zoe", "Xena", "Yara", "Wren"]
    page.get_by_role("button", name="Watch Wren’s side propose").click()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#sentence")).to_contain_text("Wren asks Dev")
    assert page.locator("#proposers thead .name").all_inner_texts() == ["Wren", "Xena", "Yara", "Zoe"]


@pytest.mark.parametrize(("rule", "step", "blocking"), [("keeps-worse", 3, 1), ("final", 5, 3)])
def test_break_it_shows_the_first_invariant_to_fall(lesson, rule, step, blocking):
    page = lesson()
    page.locator(f"[data-fault={rule}] button").click()
    expect(page.locator("#notice")).to_contain_text(f"At proposal {step} the first invariant falls")
    expect(page.locator("[data-key=up] .badge")).to_have_text("✗ fallen")
    expect(page.locator("#code .wrong:visible")).to_have_count(1)
    expect(page.locator("#pairs [data-kind=blocks]")).to_have_count(blocking)
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".fallen")).to_have_count(0)
    page.get_by_role("button", name="Back to the correct step").click()
    expect(page.locator("#pairs [data-kind=blocks], #code .wrong:visible, #notice:visible")).to_have_count(0)


@pytest.mark.parametrize("name", MARKETS)
def test_every_step_of_every_run_draws_and_fits_a_phone(lesson, name):
    page = lesson(name, width=340)
    widest = page.evaluate("""() => {
        let widest = 0;
        for (const side of [0, 1]) for (const rule in data.runs[side])
            data.runs[side][rule].frames.forEach((_, step) => {
                show({ side, rule, step });
                if (/undefined|NaN|\\[object/.test(byId("run").textContent)) throw Error(step);
                widest = Math.max(widest, document.documentElement.scrollWidth);
            });
        return widest;
    }""")
    assert widest == 340


def test_a_projector_shows_the_run_and_all_the_evidence_together(lesson):
    page = lesson()
    page.locator("#jump").click()
    for part in page.locator("#stage > .card, .invariant").all():
        expect(part).to_be_in_viewport(ratio=0.99)


def test_names_stay_text(lesson):
    page = lesson("odd-names")
    page.keyboard.press("ArrowRight")
    assert page.locator("#proposers thead .name").all_text_contents() == ODD_NAMES
    expect(page.locator("#sentence")).to_contain_text(f"{ODD_NAMES[0]} asks {ODD_NAMES[0]}")
    assert (page.title(), page.locator("script, img").count()) == ("Why Gale–Shapley works", 2)


def test_ties_are_shown_with_the_ranks_that_people_gave(lesson):
    page = lesson("ties")
    page.get_by_role("slider").fill("2")
    expect(page.locator("#ties")).to_contain_text("Ties were broken by order.")
    expect(page.locator("#sentence")).to_contain_text("X puts A before B by the tie-break (both 1st)")
    assert page.locator("#proposers .chip small").all_inner_texts() == ["1st"] * 3


@pytest.mark.parametrize(("system", "other"), [("light", "dark"), ("dark", "light")])
def test_colours_follow_the_system_until_chosen(lesson, system, other):
    page = lesson(color_scheme=system)
    background = {"light": "rgb(246, 244, 239)", "dark": "rgb(20, 23, 28)"}
    expect(page.locator("body")).to_have_css("background-color", background[system])
    page.get_by_label("Colours").select_option(other)
    expect(page.locator("body")).to_have_css("background-color", background[other])

"""A fleet's report as its reader gets it, in Chromium."""

import math
import random
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path
from urllib.parse import unquote

import pytest
from playwright.sync_api import Browser, Page

import fleets
from browser import CHROMIUM, chromium, tile_server
from cluster import Session, wait_until
from fleets import START

pytestmark = pytest.mark.own_server

Open = Callable[[str, int], tuple[Page, list[str]]]
NAMES = [
    "</bdi></a><script>alert('x')</script> & \"%s\" <img src=x>",
    "{{ title }} &amp; é \U0001f426 שלום",
    "W" * 200,
    "van-1",
]
TITLE = "</title><style>*{display:none}</style> " + "M" * 120
# The elements that reach out of the page, and the cells whose content reaches out of them.
OVERFLOWING = """() => [...document.querySelectorAll('body *:not(svg *)')].filter(element =>
    element.getBoundingClientRect().right > document.documentElement.clientWidth
    || element.matches('td, th, li') && element.scrollWidth > element.clientWidth + 1
).map(element => element.outerHTML.slice(0, 200))"""
# The figures that are spread over two lines.
BROKEN = """() => [...document.querySelectorAll('.total td')].filter(cell => {
    const range = document.createRange();
    range.selectNodeContents(cell);
    return new Set([...range.getClientRects()].map(box => Math.round(box.top))).size > 1;
}).map(cell => cell.innerText)"""
# The words and pins of the top places' maps that leave their map, or that a pin covers.
COLLIDING = """() => [...document.querySelectorAll('#places .map')].flatMap(map => {
    const whole = map.getBoundingClientRect();
    const pins = [...map.querySelectorAll('.pin circle')].map(it => it.getBoundingClientRect());
    const covers = (pin, box) => pin.width / 2 - 1 > Math.hypot(
        Math.max(box.left - pin.x - pin.width / 2, pin.x + pin.width / 2 - box.right, 0),
        Math.max(box.top - pin.y - pin.width / 2, pin.y + pin.width / 2 - box.bottom, 0));
    return [...map.querySelectorAll('text:not(.pin *), .rule')].filter(element => {
        const box = element.getBoundingClientRect();
        const is_cut = box.left < whole.left || box.right > whole.right;
        return is_cut && element.matches('text') || pins.some(pin => covers(pin, box));
    }).map(element => element.outerHTML);
})"""


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_page(browser: Browser, tmp_path: Path) -> Iterator[Open]:
    """Opens a page from a file at a width. It also gives what else the page has asked for."""
    with ExitStack() as stack:

        def open_page(html: str, width: int) -> tuple[Page, list[str]]:
            file, requests = tmp_path / "report.html", []
            file.write_text(html)
            page = stack.enter_context(browser.new_page(viewport={"width": width, "height": 800}))
            page.on("request", lambda it: it.is_navigation_request() or requests.append(it.url))
            # A load that the page's own policy stops shows as a message.
            page.on("console", lambda message: requests.append(message.text))
            page.goto(file.as_uri())
            return page, requests

        yield open_page


def settle(page: Page, requests: list[str], asked: list[str]) -> None:
    """Waits until the page has asked for something, and the server has heard all of that."""
    wait_until(lambda: page.screenshot() and requests and len(asked) >= len(set(requests)))


def minutes(cell: str) -> int:
    hours, rest = re.fullmatch(r"(?:(\d+) h )?(\d+)(?: min)?|–|<1 min", cell).groups("0")
    return 60 * int(hours) + int(rest)


@pytest.mark.parametrize("width", [1280, 1001, 861, 360, 320])
def test_the_page_fits_loads_nothing_and_has_the_totals_of_summary(
    db: Session, open_page: Open, width: int
) -> None:
    db.run("CREATE TABLE gps (id text, t timestamptz, x float8, y float8)")
    for seed, name in enumerate(NAMES):
        fleets.insert(db, [*fleets.roam(name, 6000, seed), (name, START + timedelta(1), 0, 0)])
    fleets.create(db, settings="vehicle; max_gap=6 hours")
    db.run("CALL vans.refresh()")
    for name, place in zip(NAMES[:3], db.rows("SELECT x, y FROM vans.places()"), strict=False):
        db.run("INSERT INTO vans.sites VALUES (%s, %s, %s, 2000)", f"at {name}", *place)
    # The clock is set in this window.
    window = (START + timedelta(hours=5), START + timedelta(days=6), "Europe/Amsterdam")
    page, requests = open_page(
        db.value("SELECT vans.report(%s, %s, %s, %s)", *window, TITLE), width
    )

    assert requests == [] and page.locator("script, img, image").count() == 0
    assert page.evaluate(OVERFLOWING) == page.evaluate(BROKEN) == []
    assert page.title() == page.inner_text("h1") == TITLE
    assert sorted(page.locator(".object h2").all_inner_texts()) == sorted(NAMES)

    summary = "vans.summary(%s, %s, 'day', %s)"
    figures = """distance / 1000 AS km, extract(epoch FROM trip_duration)::float8 / 60 AS moving,
                 extract(epoch FROM stop_duration)::float8 / 60 AS stopped,
                 extract(epoch FROM assumed)::float8 / 60 AS assumed, stops"""
    for name in NAMES:
        days = db.rows(
            f"SELECT {figures} FROM {summary} WHERE id = %s ORDER BY period_start", *window, name
        )
        own = page.get_by_text(name, exact=True)
        rows = page.locator(".object", has=own).locator(".periods tbody tr:has(.strip)").all()
        rows.append(page.locator("#fleet tr", has=own))
        assert len(days) > 2
        for row, expected in zip(rows, [*days, [*map(sum, zip(*days, strict=True))]], strict=True):
            cells = [text.strip() for text in row.locator("td").all_inner_texts()]
            number, _, unit = cells[1].replace("–", "0").replace(",", "").partition(" ")
            km, *times, stops = expected
            assert float(number) / (1000 if unit == "m" else 1) == pytest.approx(km, 5e-4, 0.051)
            assert [minutes(cell) for cell in cells[2:5]] == pytest.approx(times, abs=0.501)
            assert int(cells[6].replace("–", "0")) == stops
    stops = db.value(f"SELECT sum(stops) FROM {summary}", *window)
    assert page.locator(".tally b").last.inner_text() == f"{stops:,}"

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1016})  # A4 within its margins
    assert page.evaluate(OVERFLOWING) == []


def test_no_pin_covers_a_word_or_the_enlarged_area(db: Session, browser: Browser) -> None:
    # Each day has a crowd of places, a few beside it, and far ones that push it to a border.
    db.run(f"CREATE TABLE gps ({fleets.COLUMNS})")
    rng, days = random.Random(1), 16
    for day in range(days):
        for id, spread in enumerate([0.005] * 5 + [0.06] * 3 + [0.6] * 2, 10 * day):
            x, y = 5 + rng.uniform(-spread, spread), 52 + rng.uniform(-spread, spread) / 2
            fleets.insert(db, [(id, START + timedelta(day, hours=h), x, y) for h in (1, 2)])
    fleets.create(db)
    db.run("CALL vans.refresh()")
    with browser.new_page(viewport={"width": 360, "height": 800}) as page:
        for day in range(days):
            window = START + timedelta(day), START + timedelta(day + 1)
            page.set_content(db.value("SELECT vans.report(%s, %s)", *window))
            places = db.value("SELECT count(*) FROM vans.places(%s, %s)", *window)
            assert page.locator("#places .pin").count() == places and "enlarged" in page.content()
            assert page.evaluate(COLLIDING) == [], day


@pytest.mark.parametrize(
    ("first", "last"),
    [((5.08, 52.11), (5.1214, 52.0907)), ((178.5, -71.2), (-176.3, -74.6))],
    ids=["a town", "across the antimeridian"],
)
@pytest.mark.parametrize("width", [1280, 360])
def test_a_fix_lies_on_the_right_spot_of_the_right_tile(
    db: Session, open_page: Open, first: tuple[float, float], last: tuple[float, float], width: int
) -> None:
    db.run(f"CREATE TABLE gps ({fleets.COLUMNS})")
    fleets.insert(db, [(1, START, *first), (1, START + timedelta(days=2), *last)])
    fleets.create(db)
    db.run("CALL vans.refresh()")
    with tile_server() as (address, asked):
        tiles = address + "/{z}/{x}/{y}.svg?a=1&copy=\"');\\><script>"
        html = db.value("SELECT vans.report(tiles => %s)", tiles)
        assert asked == []
        page, requests = open_page(html, width)
        page.locator(".object .map").scroll_into_view_if_needed()
        settle(page, requests, asked)
    assert requests and all(url.startswith(address) for url in requests)
    assert page.locator("script").count() == 0
    assert page.inner_text(".object figcaption").strip() == f"Background: {address[7:]}"
    images = {
        re.findall(r"/(\d+/\d+/\d+)\.svg", tile.get_attribute("style"))[0]: tile
        for tile in page.locator(".object .tiles i").all()
    }
    zoom = int(next(iter(images)).split("/")[0])
    for marker, (longitude, latitude) in [("first", first), ("last", last)]:
        # The formulas of OpenStreetMap's tile names.
        x = (longitude + 180) / 360 * 2**zoom
        y = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2 * 2**zoom
        name = f"{zoom}/{int(x)}/{int(y)}"
        assert f"/{name}.svg?a=1&copy=\"');\\><script>" in map(unquote, asked)
        tile, mark = images[name].bounding_box(), page.locator(f".map .{marker}").bounding_box()
        assert (mark["x"] + mark["width"] / 2, mark["y"] + mark["height"] / 2) == pytest.approx(
            (tile["x"] + x % 1 * tile["width"], tile["y"] + y % 1 * tile["height"]), abs=0.5
        )


@pytest.mark.parametrize("has_scripts", [True, False])
def test_tiles_are_credited_and_fetched_only_near_the_reader(
    db: Session, browser: Browser, has_scripts: bool
) -> None:
    db.run(f"CREATE TABLE gps ({fleets.COLUMNS})")
    fleets.insert(db, [(id, START, id, 50) for id in range(40)])
    fleets.create(db)
    db.run("CALL vans.refresh()")
    # A mail program shows an attachment without scripts, and then loads even lazy images at once.
    with tile_server() as (tiles, asked), browser.new_page(java_script_enabled=has_scripts) as page:
        url = tiles + "/{z}/{x}/{y}.svg"
        html = db.value("SELECT vans.report(tiles => %s, attribution => %s)", url, NAMES[0])
        maps = [set(re.findall(r"/\d+/\d+/\d+\.svg", part)) for part in html.split("<figure>")[1:]]
        page.set_content(html)
        credits = page.locator("figcaption").all_inner_texts()
        assert {credit.strip() for credit in credits} == {f"Background: {NAMES[0]}"}
        page.locator(".map").last.scroll_into_view_if_needed()
        wait_until(lambda: page.screenshot() and maps[-1] <= set(asked))
    # A browser looks ahead by a screen or two, at the top and now at the bottom.
    assert len(maps) == 40 and not set(asked) & set().union(*maps[4:-5])

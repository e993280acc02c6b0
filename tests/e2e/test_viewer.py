"""paisim view: the file that it writes, and that page in Chromium, against `explain`'s figures."""
import json
import os
import re

import pytest

from conftest import ROOT

FIB = """(define (fib n)
  (if (< n 2) n
      (+ (future (fib (- n 1))) (fib (- n 2)))))
(display (fib 9))
(par-or (begin (compute 400000) #t)
        (compute 9000000))
"""
HOSTILE = '</script><img src=x onerror="document.title=1">{{script}}<!--'
ESCAPE = "\ue00c"
in_browser = pytest.mark.devtools


def scene_of(path):
    return json.loads(re.search(r'application/json">(.*?)</script>', path.read_text(), re.S)[1])


@pytest.fixture
def trace(paisim, tmp_path):
    (tmp_path / "p.scm").write_text(FIB)
    paisim("run", "p.scm", "--engine", "single", "-p", 4, "--trace", "t.jsonl")
    return tmp_path / "t.jsonl"


def test_a_program_and_its_trace_give_the_same_page(paisim, tmp_path, trace):
    paisim("view", trace, "-o", "a.html")
    assert paisim("view", "p.scm", "-p", 4, "-o", "b.html").stdout == ""
    page = (tmp_path / "a.html").read_text()
    assert page == (tmp_path / "b.html").read_text()
    assert not re.search(r"https?:|\b(src|href)=", page)
    scene = scene_of(tmp_path / "a.html")
    assert scene["analysis"] == json.loads(paisim("explain", trace, "--json").stdout)
    assert scene["event_count"] == len(trace.read_text().splitlines()) - 2


def test_a_failed_run_still_gets_its_page(paisim, tmp_path):
    paisim("view", "-e", "(touch (future (car 1)))", "-o", "a.html", code=1)
    assert "car" in scene_of(tmp_path / "a.html")["failure"]


@pytest.mark.parametrize("arguments, complaint", [
    (("t.jsonl",), "-o FILE"), (("t.jsonl", "-o", "t.jsonl"), "would overwrite"),
    (("p.scm", "-o", "p.scm"), "would overwrite"),
    (("t.jsonl", "-o", "a.html", "--from", 9, "--to", 3), "is after"),
    (("t.jsonl", "-o", "a.html", "--from", 10 ** 12), "before --from")])
def test_mistakes_are_named(paisim, trace, arguments, complaint):
    assert complaint in paisim("view", *arguments, code=2).stderr


def test_the_colours_are_those_of_the_charts():
    style = (ROOT / "plots" / "viewer" / "viewer.css").read_text()
    charts = "".join(path.read_text() for path in (ROOT / "plots" / "gnuplot").glob("*.gp"))
    palette = re.findall(r"#\w{6}", re.search(r"array colours.*", charts)[0])
    assert re.search(r"--colours: (.*);", style)[1].split() == [
        colour for colour in palette if colour != "#000000"]


class Page:
    def __init__(self, driver, path):
        from selenium.webdriver import ActionChains
        self.driver = driver
        self.actions = lambda: ActionChains(driver, duration=0)
        driver.get(path.as_uri())

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def text(self, selector):
        self.driver.execute_async_script("requestAnimationFrame(arguments[0])")
        return self.find(selector).get_attribute("textContent")

    def value(self, expression):
        return self.driver.execute_script(
            f"const {{frame, state}} = viewer; return {expression}")

    def range(self):
        return [int(number) for number in re.findall(r"\d+", self.text("#range").replace(",", ""))]

    def point_at(self, time, ce):
        canvas = self.find("canvas")
        x, y = self.value(f"[frame.x({time}), frame.y({ce})]")
        return self.actions().move_to_element_with_offset(
            canvas, round(x - canvas.size["width"] / 2), round(y - canvas.size["height"] / 2))

    def colour_at(self, time, ce):
        self.text("#range")
        pixel = f"frame.pen.getImageData(frame.x({time}), frame.y({ce}) - 9, 1, 1)"
        return self.value(f"[...{pixel}.data]")[:3]

    def press(self, keys):
        self.actions().send_keys(keys).perform()


@pytest.fixture(scope="module")
def driver():
    from browser import start_browser
    with start_browser() as started:
        yield started


@pytest.fixture
def view(paisim, tmp_path, driver):
    def open_page(*arguments, code=0):
        paisim("view", *arguments, "-o", "page.html", code=code)
        return Page(driver, tmp_path / "page.html")

    yield open_page
    assert [entry for entry in driver.get_log("browser") if entry["level"] == "SEVERE"] == []


def events_of(trace):
    return [json.loads(line) for line in trace.read_text().splitlines()[1:]]


def killed_stay(trace):
    """The kill, and the middle of the victim's stay and its CE."""
    events = events_of(trace)
    kill = next(event for event in events if event["ev"] == "kill")
    start = next(e for e in events if e["ev"] == "start" and e["pid"] == kill["pid"])
    return kill, (start["t"] + kill["t"]) // 2, start["ce"]


@in_browser
def test_the_page_has_the_figures_of_explain(paisim, view, trace):
    found = json.loads(paisim("explain", trace, "--json").stdout)
    page = view(trace)
    for key in ("cycles", "work_cycles", "span_cycles"):
        assert f"{found[key]:,}" in page.text("#figures")
    assert found["causes"][0]["meaning"] in page.text("#verdict")
    assert page.range() == [0, found["cycles"]] and page.text("#output") == "34"
    for row in found["grain"]:
        page.find(f'[data-line="p.scm:{row["line"]}"]').click()
        assert f"made {row['processes']} processes" in page.text("#details")


@in_browser
def test_clicking_a_process_tells_its_story(view, trace):
    kill, time, ce = killed_stay(trace)
    page = view(trace)
    page.point_at(time, ce).click().perform()
    story = page.text("#details")
    assert story.startswith(f"Process {kill['pid']}: par-or at p.scm:5")
    assert f"{kill['t']:,} killed by process {kill['by']}" in story and "made by process 0" in story
    assert page.value("viewer.arrows.map(arrow => arrow.words)") == ["made", "killed"]
    assert "(par-or" in page.text("#source .lit")
    assert page.text("#tree .lit").startswith(f"process {kill['pid']} ")
    page.press("u")
    assert page.text("#details").startswith("Process 0")
    assert {"waits for", "woke"} <= set(page.value("viewer.arrows.map(arrow => arrow.words)"))


@in_browser
def test_choosing_a_line_dims_the_other_processes(view, trace):
    _, time, ce = killed_stay(trace)
    page = view(trace)
    bright = page.colour_at(time, ce)
    page.find('[data-line="p.scm:3"]').click()
    assert sum(page.colour_at(time, ce)) > sum(bright) + 200
    page.find('[data-line="p.scm:5"]').click()
    assert page.colour_at(time, ce) == bright


@in_browser
def test_zooming_and_panning_reach_single_events(view, trace):
    from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
    kill, time, ce = killed_stay(trace)
    page = view(trace)
    whole = page.range()
    middle = ScrollOrigin.from_element(page.find("canvas"))
    page.actions().scroll_from_origin(middle, 0, -200).perform()
    first, last = page.range()
    assert last - first == pytest.approx(whole[1] / 2, abs=2)
    grip = page.point_at((first + last) / 2, 0).click_and_hold()
    grip.move_by_offset(-100, 0).release().perform()
    assert page.range()[0] - first == pytest.approx(100 / page.value("frame.pixelsPerCycle"), abs=2)
    page.press("+" * 30)
    assert page.range()[1] - page.range()[0] == 20
    page.press("0")
    assert page.range() == whole
    page.point_at(kill["t"], kill["ce"]).perform()
    assert "of process" in page.text("#hover") and "running" in page.text("#hover")


@in_browser
def test_the_keyboard_walks_along_a_row(view, trace):
    starts = [e["pid"] for e in events_of(trace) if e["ev"] == "start" and e["ce"] == 0]
    page = view(trace)
    page.press("nnnp")
    assert page.text("#details").startswith(f"Process {starts[1]}:")
    page.press(ESCAPE)
    assert page.text("#details").startswith("Choose")


@in_browser
def test_the_critical_path_is_the_span(paisim, view, tmp_path):
    (tmp_path / "p.scm").write_text(FIB)
    span = json.loads(paisim("explain", "p.scm", "-m", "ideal", "--json").stdout)["span_cycles"]
    page = view("p.scm", "-m", "ideal")
    assert page.value("viewer.critical.length.reduce((a, b) => a + b)") == span
    before = page.value("frame.canvas.toDataURL()")
    page.find("#show-critical").click()
    page.text("#range")
    assert page.value("frame.canvas.toDataURL()") != before


@in_browser
def test_text_stays_text(view, tmp_path):
    name = "<b>&'.scm"
    (tmp_path / name).write_text(f"(touch (future (display {json.dumps(HOSTILE)}))) ; {HOSTILE}\n")
    page = view(name)
    assert page.text("#output") == HOSTILE and HOSTILE in page.text("#source")
    assert page.driver.title.startswith(name) and not page.value("document.querySelector('img, b')")


@in_browser
def test_a_part_of_a_run_has_the_processes_that_were_alive(view, trace):
    kill, time, ce = killed_stay(trace)
    page = view(trace, "--from", time - 1000, "--to", time + 1000)
    assert page.range() == [time - 1000, time + 1000] and "Only cycles" in page.text("#notices")
    page.point_at(time, ce).click().perform()
    assert page.text("#details").startswith(f"Process {kill['pid']}: par-or")
    assert "2 running, 0 ready" in page.text("#hover")


@in_browser
def test_a_truncated_trace_is_shown_as_far_as_it_goes(view, trace):
    os.truncate(trace, trace.stat().st_size // 2)
    page = view(trace)
    last = json.loads(trace.read_text().split("\n")[-2])["t"]
    assert "truncated" in page.text("#notices") and page.range() == [0, last]


@in_browser
def test_a_run_of_too_many_events_is_summarised(view):
    page = view("-e", FIB.replace("(fib 9)", "(fib 26)"), "-m", "ideal", "--no-rerun")
    assert "summary" in page.text("#notices") and "--from" in page.text("#notices")
    assert page.colour_at(page.range()[1] // 3, 3) == [0x00, 0x60, 0xa0]


@pytest.mark.long
def test_a_million_events_take_at_most_15_mb(paisim, tmp_path):
    paisim("view", "-e", FIB.replace("(fib 9)", "(fib 25)"), "--no-rerun", "-o", "a.html")
    assert scene_of(tmp_path / "a.html")["events"]["count"] > 950000
    assert (tmp_path / "a.html").stat().st_size < 14 * 10 ** 6

import json

from playwright.sync_api import expect

from thailao_recipes.listening.key import PAGE

# The clips really play, at four times their speed.
HURRY = "{ const Plain = Audio; Audio = function () { return Object.assign(new Plain(), {defaultPlaybackRate: 4}); }; }"


def start(page, name):
    page.fill("[name=listener]", name)
    page.check("[name=native][value=yes]")
    page.click("#welcome button")


def stored(page):
    return page.evaluate("JSON.parse(Object.values(localStorage)[0])")


def hear(page):
    for button in page.locator(".play:visible").all():
        expect(page.locator("#next")).to_be_disabled()
        button.click()
    expect(page.locator("#wait")).to_be_hidden(timeout=30_000)


def test_a_listener_goes_through_it_and_evaluate_reads_the_file(page, cli, test_folder, key, tmp_path):
    page.set_viewport_size({"width": 360, "height": 640})
    page.add_init_script(HURRY)
    page.goto((test_folder / PAGE).as_uri())
    start(page, "ນາງ </script>")
    queue = stored(page)["queue"]
    assert [question["part"] for question in queue] == [part for part in key.questions for _ in range(3)]
    for number, question in enumerate(queue):
        clips = [key.clips[clip] for clip in question["clips"]]
        if question["part"] == "dictation" and clips[0].system == "plain":
            page.check("[name=nothing]")
        elif question["part"] == "dictation":
            page.fill("[name=typed]", key.sentences[clips[0].sentence].text)
            page.reload()  # What was typed stays.
        elif question["part"] == "naturalness":
            page.check(f"[name=rating][value='{5 if clips[0].system == 'recording' else 2}']")
        else:
            page.check(f"[name=preferred][value='{[clip.system for clip in clips].index('sharpened')}']")
        hear(page)
        if number == 0:
            page.click(".play:visible")
            expect(page.locator(".play:visible")).to_contain_text("2 / 2")
            expect(page.locator(".playing")).to_have_count(0, timeout=30_000)
            assert page.is_disabled(".play:visible") and stored(page)["now"]["plays"] == 2
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.click("#next")
    page.reload()
    assert page.is_visible("#thanks")
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(tmp_path / "answers.json")
    assert json.loads(page.input_value("#copy")) == json.loads((tmp_path / "answers.json").read_text(encoding="utf-8"))

    summary = json.loads(cli("evaluate", test_folder, tmp_path / "answers.json", "--json").out)
    assert summary["listeners"] == [{"name": "ນາງ </script>", "answers": 9, "recordings_rated": 5, "flags": []}]
    assert [figure["value"] for figure in summary["naturalness"].values()] == [2, 2, 5]
    assert [figure["value"] for figure in summary["error_rates"]["syllables"].values()] == [1, 0, 0]
    assert summary["preferences"][0]["for_second"] == 3

    page.click("#another")
    start(page, "the next one")
    assert stored(page)["answers"] == [] and stored(page)["queue"] != queue

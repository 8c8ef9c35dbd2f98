import base64
import re

import numpy as np

from thailao_recipes.audio.io import read_audio
from thailao_recipes.report import Page, audio_player, bar_cell, figure, new_figure, table
from thailao_recipes.report.blocks import Series, line_chart


def embedded(block):
    return base64.b64decode(re.search(r'base64,([^"]+)', block)[1])


def test_every_string_is_escaped():
    text = '"><script>$^$'
    page, drawing = Page(text, text), new_figure()
    drawing.subplots().set_title(text)
    for _ in range(3):
        page.section(text, text)
    for write in (page.subsection, page.paragraph, page.warning, page.add):
        write(text)
    page.tiles({text: text})
    page.add(table([text], [[text], [bar_cell(0.5, text)]], caption=text), figure(drawing, text))
    page.add(line_chart([Series(text, [0, 1], 0)], text, limit=2))
    assert "<script" not in page.html()
    assert "&#34;&gt;&lt;script&gt;" in page.html()


def test_numbers_are_formatted_and_aligned():
    html = table(["name", "count"], [["a", 1200], ["b", None], ["7", 0.126]])
    assert re.findall('<td class="number">([^<]*)', html) == ["1,200", "–", "0.13"]


def test_figures_and_audio_are_inside_the_page():
    drawing = new_figure()
    drawing.subplots().set_title("ມາ")
    assert "ມາ" in embedded(figure(drawing, "A title")).decode()
    assert len(read_audio(embedded(audio_player(np.zeros(1600, np.float32), 16_000)))) == 1600

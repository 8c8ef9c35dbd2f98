"""A fault in scoring, or in converting a peer's output, would flatter us unseen."""

from importlib import import_module
from pathlib import Path

import pytest


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    return lambda name: import_module(f"scripts.benchmarks.reading.{name}")


@pytest.mark.parametrize(
    ("converter", "output", "syllables"),
    [
        ("from_ipa", "rɯa˧ pʰuaʔ˨˩, kʰiaw˩˩˦ ? bɔl˧ tˌiː", "reooa1 pua5 kiiau2 bɔl˧ tˌiː"),
        ("from_thaiphon", "/kʰiːw˩˩˦/ /duəj˥˩.kɔ˨˩/", "kiiau2 dduuai4 go5"),
        ("from_lao2ipa", "ʋiːəŋ˧˥tɕan˩˧ 25 tuə˧˥ pʰra˧ raː˧˥ kʰʋaːm˧˥", "wiiang2 zan1 25 dua2 pa5 laa2 kwaam2"),
        (
            "from_tltk",
            "สวัส<tr/>sa1'wat1|เรือ<tr/>rUUa0|<s/>25 <tr/>25 |ช้าง<tr/>chaaN3|,<tr/>,|ผัวะ<tr/>phua1|จอ<tr/>cOO0|<s/>",
            "sa5 wat5 reooa1 25 chaang3 pua5 zoo1",
        ),
    ],
)
def test_peers_output_in_the_scheme(script, converter, output, syllables):
    assert getattr(script("tools"), converter)(output) == syllables.split()


def test_errors_count_against_the_nearest_reading(script):
    accuracy = script("accuracy")
    items = [accuracy.Item("", [["maa1"], ["maa1", "naa1", "daa1"]]), accuracy.Item("", [["naam3"]])]
    assert accuracy.error_rate(items, [["maa1", "naa1", "daa1"], ["nam3"]]) == 1 / 4
    assert accuracy.without_length(["naam3"]) == accuracy.without_length(["nam3"]) != accuracy.without_length(["nam4"])


def test_area_under_the_curve(script):
    assert script("accuracy").area_under_curve([0.9, 0.5], [0.5, 0.1]) == 0.875


def test_unread_lines_are_counted_whole_and_among_the_odd_ones(script):
    shares = script("coverage").unread_shares(["ดี 中", "ดี", "ดี", "ดี"])
    assert shares == ["4", "25.00%", "50.00%", "8", "0.000%"]


def test_a_case_fails_on_other_syllables_or_on_none(script):
    cases = [
        {"input": "ดีๆ", "same_as": "ดีดี"},
        {"input": "ดี", "reads": "ddii2"},
        {"input": "!", "same_as": "?"},
    ]
    assert script("coverage").failed_cases(cases, script("tools").THAILAO) == cases[1:]

from types import SimpleNamespace

from thailao_recipes.training.skipped import Skipped


def test_an_id_that_both_languages_have_is_listed_twice():
    skipped = Skipped()
    skipped.add([SimpleNamespace(id="1", lang="th"), SimpleNamespace(id="2", lang="th")], "silent")
    skipped.add([SimpleNamespace(id="1", lang="lo")], "no labels")
    assert skipped.by_id() == {"1 (th)": "silent", "2": "silent", "1 (lo)": "no labels"}

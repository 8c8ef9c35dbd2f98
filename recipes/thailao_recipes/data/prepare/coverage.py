"""The report's part on which phonemes and tones the data has."""

from collections import Counter
from collections.abc import Iterable

from thailao.scheme.inventory import CODAS, CODAS_OF, GLOTTAL, LANGUAGE_NAMES, ONSETS, ONSETS_OF, VOWELS, Language
from thailao.scheme.romanization import syllables_of
from thailao.scheme.tones import TONES
from thailao_recipes.data.prepare.summary import Summary
from thailao_recipes.report import Page, bar_cell, table

RARE = 10
Phoneme = tuple[str, str]  # role and symbol

_IPA = {"onset": ONSETS, "vowel": VOWELS, "coda": CODAS}


def add_coverage(page: Page, summary: Summary) -> None:
    languages = [language for language in LANGUAGE_NAMES if language in summary.languages]
    counts = {language: _count(_syllables(summary, language, summary.splits)) for language in languages}
    page.section("Phoneme and tone coverage", "How often each symbol occurs. A dash: the language has no such sound.")
    for language in languages:
        trained = _count(_syllables(summary, language, ["train"] if "train" in summary.splits else summary.splits))
        inventory = _inventory(language)
        missing = [phoneme for phoneme in inventory if not trained[phoneme]]
        rare = [phoneme for phoneme in inventory if 0 < trained[phoneme] < RARE]
        page.paragraph(
            f"{LANGUAGE_NAMES[language]} training has {len(inventory) - len(missing)} of {len(inventory)} symbols. "
            f"Missing: {_listed(missing)}. Fewer than {RARE} times: {_listed(rare)}."
        )
    page.add(*(_role_table(role, counts) for role in ("onset", "vowel", "coda", "tone")))
    _add_gap(page, summary)


def _add_gap(page: Page, summary: Summary) -> None:
    page.section("What Lao needs that the Thai data lacks")
    thai = _syllables(summary, "th", ["train"])
    lao = _syllables(summary, "lo", summary.splits)
    in_thai = _count(thai)
    in_lao = _count(lao)
    if not thai:
        page.paragraph(
            "There is no Thai training data here, so only the sounds that no Thai data can have are listed. "
            "Prepare Thai and Lao sources together to compare them."
        )
        in_thai = Counter(dict.fromkeys(_inventory("th"), RARE))
    gaps = [phoneme for phoneme in _inventory("lo") if phoneme[0] != "tone" and in_thai[phoneme] < RARE]
    rows = [
        (*phoneme, _IPA[phoneme[0]][phoneme[1]], in_thai[phoneme], in_lao[phoneme] if lao else None) for phoneme in gaps
    ]
    page.add(table(("role", "symbol", "IPA", "in Thai training", "in Lao"), rows))
    if thai and lao:
        toneless = {syllable[:-1] for syllable in thai}
        unseen = Counter({written: count for written, count in lao.items() if written[:-1] not in toneless})
        commonest = ", ".join(f"{written} ({count:,})" for written, count in unseen.most_common(20))
        page.paragraph(
            f"Tones aside, {unseen.total() / lao.total():.1%} of the Lao syllables never occur in Thai training"
            + (f". The commonest: {commonest}." if unseen else ".")
        )
    page.paragraph("No tone digit has the same pitch in both languages, so all five Lao tones need Lao data.")


def _role_table(role: str, counts: dict[Language, Counter[Phoneme]]) -> str:
    inventories = {language: _inventory(language) for language in counts}
    phonemes = dict.fromkeys(
        phoneme for inventory in inventories.values() for phoneme in inventory if phoneme[0] == role
    )
    most = {language: max(1, *(counts[language][phoneme] for phoneme in phonemes)) for language in counts}
    rows = []
    for phoneme in phonemes:
        symbol = phoneme[1]
        values = " / ".join(TONES[language][int(symbol)].value for language in counts) if role == "tone" else ""
        cells = [
            bar_cell(found[phoneme] / most[language], f"{found[phoneme]:,}")
            if phoneme in inventories[language]
            else None
            for language, found in counts.items()
        ]
        rows.append([symbol or GLOTTAL, values or _IPA[role][symbol], *cells])
    return table((role, "pitch" if role == "tone" else "IPA", *(LANGUAGE_NAMES[language] for language in counts)), rows)


def _inventory(language: Language) -> list[Phoneme]:
    return [
        *(("onset", symbol) for symbol in ONSETS if symbol in ONSETS_OF[language]),
        *(("vowel", symbol) for symbol in VOWELS),
        *(("coda", symbol) for symbol in CODAS if symbol and symbol in CODAS_OF[language]),
        *(("tone", str(digit)) for digit in TONES[language]),
    ]


def _syllables(summary: Summary, language: Language, splits: Iterable[str]) -> Counter[str]:
    total: Counter[str] = Counter()
    for split in splits:
        total.update(summary.syllables.get((split, language), {}))
    return total


def _count(syllables: Counter[str]) -> Counter[Phoneme]:
    counts: Counter[Phoneme] = Counter()
    for written, count in syllables.items():
        # With no language, because a Lao line may quote a Thai word.
        for syllable in syllables_of(written, None):  # type: ignore[arg-type]
            for phoneme in (
                ("onset", syllable.onset),
                ("vowel", syllable.vowel),
                ("coda", syllable.coda),
                ("tone", str(syllable.tone)),
            ):
                counts[phoneme] += count
    return counts


def _listed(phonemes: list[Phoneme]) -> str:
    names = {"coda": "-{}", "tone": "tone {}"}
    return ", ".join(names.get(role, "{}").format(symbol or GLOTTAL) for role, symbol in phonemes) or "none"

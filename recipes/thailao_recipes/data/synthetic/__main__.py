"""`python -m thailao_recipes.data.synthetic DIR` writes the corpus anew into DIR/thai, DIR/lao and DIR/long."""

import sys
from pathlib import Path

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.data.synthetic import write_corpus, write_readings

if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    for language, name in LANGUAGE_NAMES.items():
        folder = Path(sys.argv[1], name.lower())
        is_ours = all(path.name.startswith(("synthetic_", "metadata.csv")) for path in folder.glob("*/*"))
        print(f"Wrote {write_corpus(folder, language, overwrite=is_ours and (folder / 'train').is_dir())}")
    folder = Path(sys.argv[1], "long")
    is_ours = all(path.name.startswith("synthetic_") for path in folder.rglob("*"))
    print(f"Wrote {write_readings(folder, overwrite=is_ours)}")

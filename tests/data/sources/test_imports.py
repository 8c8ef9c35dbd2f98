"""A run loads only the readers that its source needs."""

import subprocess
import sys

RUN = """
import contextlib, sys
from thailao_recipes.cli import main
with contextlib.suppress(SystemExit):
    main(["prepare", sys.argv[1], "--out", sys.argv[2], "--jobs", "1"])
print(*{name.rpartition(".")[2] if name.startswith("thailao") else name for name in sys.modules})
"""
OTHERS = {"emoji", "rapidfuzz", "pysubs2", "praatio", "pympi", "openpyxl", "datasets", "huggingface_hub"}
OURS = {"annotation_search", "sidecars", "cues", "tiers", "webdataset", "huggingface"}


def test_a_plain_table_loads_no_other_reader(source, tmp_path, numbered, write):
    numbered("0.wav")
    write(source / "metadata.csv", "file_name,text", "0.wav,มา")
    done = subprocess.run([sys.executable, "-c", RUN, source, tmp_path / "out"], capture_output=True, text=True)
    assert "Kept 1 of 1" in done.stdout
    assert (OTHERS | OURS) & set(done.stdout.splitlines()[-1].split()) == set()

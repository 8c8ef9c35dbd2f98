"""Real, isolated pip builds of a copy of the project, with no network and none of its dependencies."""

import re
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import hatchling
import pytest

from thailao.lexicon import build

ROOT = Path(__file__).parents[2]


@pytest.fixture
def project(tmp_path):
    """The copy's one build requirement is a wheel that lends it this environment's packages."""
    project = tmp_path / "project"
    for folder in ("tokenizer", "recipes", "configs", "scripts"):
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("README.md", "LICENSE", "NOTICE", ".gitignore"):
        shutil.copy(ROOT / name, project)
    settings = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    settings = re.sub(r"(?m)^requires = \[[^]]*\]", 'requires = ["lent"]', settings)
    (project / "pyproject.toml").write_text(settings, encoding="utf-8")
    for name, version in {"lent": "1", "editables": "0.5"}.items():
        with zipfile.ZipFile(tmp_path / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
            wheel.writestr(f"{name}.pth", str(Path(hatchling.__file__).parents[1]))
            info = f"{name}-{version}.dist-info"
            wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
            wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
            wheel.writestr(f"{info}/RECORD", "")
    return project


def test_it_installs_over_an_editable_install_without_compiling_again(project, tmp_path):
    environment = tmp_path / "environment"
    venv.create(environment, symlinks=True)
    python = environment / "bin/python"
    stamp = project / "tokenizer/thailao/compiled/fingerprint"
    stamp.write_text(build._fingerprint())  # Were it out of date, compiling would take minutes.
    compiled_at = stamp.stat().st_mtime_ns

    def install(*target):
        pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-compile"]
        done = subprocess.run([*pip, "--no-index", "--find-links", tmp_path, *target], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        script = "from importlib.util import find_spec; print(find_spec('thailao').origin)"
        return Path(subprocess.check_output([python, "-I", "-c", script], text=True).strip()).parent

    assert install("--editable", project) == project / "tokenizer/thailao"
    installed = install(project)
    assert installed.is_relative_to(environment)
    assert (installed / "compiled/th.model").is_file()
    assert stamp.stat().st_mtime_ns == compiled_at

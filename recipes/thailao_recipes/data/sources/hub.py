"""Dataset repositories on the Hugging Face hub, and the data files that a dataset card declares.

A repository is listed and then read like a folder, because `datasets` cannot open loose audio without torchcodec.
"""

import hashlib
import json
import os
import re
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.rows import Context, SourceOptions
from thailao_recipes.data.sources.split_names import split_in, split_name
from thailao_recipes.data.sources.stores import HubFile, explained, version_of
from thailao_recipes.data.sources.tree import Tree

_PREFIX = re.compile(r"hf://datasets/|https://(?:huggingface|hf)\.co/datasets/|hf:(?!//)")
_ADDRESS = re.compile(
    r"(?P<repository>\w[\w.-]*(?:/\w[\w.-]*)?)"
    r"(?:(?:@|/(?:tree|blob|resolve)/)(?P<revision>refs/convert/\w+|refs/pr/\d+|[^/]+))?(?:/(?P<inside>.*))?"
)
_MOUNT_POINT = Path("/hf:").absolute()
_PREVIEW_ENTRIES = 10_000
_NOTES_VERSION = 1


class HubAddress(NamedTuple):
    repository: str
    revision: str | None = None
    inside: str = ""  # a folder or file of the repository

    @property
    def root(self) -> Path:
        """Where its files are in the tree."""
        return _MOUNT_POINT / self.repository


def hub_address(given: str) -> HubAddress | None:
    """That of `hf:OWNER/NAME` or `hf://datasets/OWNER/NAME@REVISION/FOLDER`."""
    prefix = _PREFIX.match(given)
    match = prefix and _ADDRESS.fullmatch(given[prefix.end() :].rstrip("/"))
    if not match and (prefix or given.startswith("hf://")):
        raise ThaiLaoError(f"{given} is not a dataset's address, such as hf://datasets/OWNER/NAME.")
    if not match:
        return None
    return HubAddress(match["repository"], match["revision"] and unquote(match["revision"]), match["inside"] or "")


def mount_repository(address: HubAddress, options: SourceOptions, tree: Tree) -> bool:
    """Put its files into the tree. False if it is for `datasets` to load: from its cache, or from Arrow files."""
    if any("[" in split for split in options.splits):
        return False
    listing = _listing_from_hub(address, tree)
    if listing is None:
        listing = _recall(address, "files")
    elif not options.streaming:
        _note(address, "files", listing)
    if listing is None or any(name.endswith(".arrow") for name in listing["sizes"]):
        return False
    for name, size in listing["sizes"].items():
        tree.mount(address.root, HubFile(address.repository, listing["commit"], name, size, options.streaming))
    return True


def _listing_from_hub(address: HubAddress, tree: Tree) -> dict[str, Any] | None:
    """Its commit, and the size of each file. None if the hub cannot be reached."""
    from huggingface_hub import HfApi, constants
    from huggingface_hub.errors import HfHubHTTPError
    from huggingface_hub.hf_api import RepoFile

    if constants.HF_HUB_OFFLINE:
        return None
    api = HfApi()
    with explained(f"{address.repository} is not a file or folder, and the Hugging Face hub did not give it"):
        try:
            commit = api.dataset_info(address.repository, revision=address.revision).sha or "main"
        except Exception as error:
            is_whole = not address.revision and not address.inside
            may_have_copy = is_whole or _recall(address, "files") is not None
            if isinstance(error, HfHubHTTPError) or not may_have_copy:
                raise
            return None
        listed = api.list_repo_tree(address.repository, recursive=True, revision=commit, repo_type="dataset")
        entries = list(islice(listed, _PREVIEW_ENTRIES if tree.is_preview else None))
    tree.is_partial |= tree.is_preview and len(entries) == _PREVIEW_ENTRIES
    return {"commit": commit, "sizes": {entry.path: entry.size for entry in entries if isinstance(entry, RepoFile)}}


def declares_configs(folder: Path, tree: Tree) -> bool:
    if not tree.is_file(folder / "README.md"):
        return False
    with tree.open(folder / "README.md") as card:
        return re.search(rb"^configs:", card.read(), re.MULTILINE) is not None


def declared_files(context: Context, address: HubAddress | None) -> dict[Path, str]:
    """The files of the chosen configuration, each with its split, as `datasets` reads them from the card."""
    if address:
        splits = _data_files_on_hub(address, context)
    else:
        splits = _data_files(str(context.root), context.options.config, None)
    declared = {}
    for split, files in splits.items():
        for file in files:
            inside = re.sub(r"^hf://datasets/[^@]+@[^/]+/", "", file)
            path = context.root / inside if address else _inside(Path(file), context.root)
            # A card that names no splits makes `datasets` call everything train, whatever the files are called.
            named = split_in(path.relative_to(context.root).parts) if list(splits) == ["train"] else ""
            declared[path] = named or context.mapped_split(split) or split_name(split)
    return declared


def _data_files_on_hub(address: HubAddress, context: Context) -> dict[str, list[str]]:
    config = context.options.config
    # The card's version has the commit, whose files never change.
    subject = f"{version_of(context.tree.stored(context.root / 'README.md'))} {config}"
    splits: dict[str, list[str]] | None = _recall(address, subject)
    if splits is None:
        splits = _data_files(address.repository, config, address.revision)
        if not context.options.streaming:
            _note(address, subject, splits)
    return splits


def _data_files(name: str, config: str | None, revision: str | None) -> dict[str, list[str]]:
    import datasets

    with explained(f"{name} cannot be loaded"):
        builder = datasets.load_dataset_builder(name, config, revision=revision)
    return {str(split): list(files) for split, files in (builder.config.data_files or {}).items()}


def _note(address: HubAddress, subject: str, answer: object) -> None:
    """Keep what the hub said. Its own cache has the downloaded files, and cannot tell whether they are all."""
    path = _note_path(address, subject)
    unfinished = path.with_suffix(f".{os.getpid()}")
    with suppress(OSError):  # A shared cache may be read-only, and the run itself needs no note.
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_text(json.dumps(answer), encoding="utf-8")
        unfinished.replace(path)


def _recall(address: HubAddress, subject: str) -> Any:
    try:
        return json.loads(_note_path(address, subject).read_bytes())
    except (OSError, ValueError):
        return None


def _note_path(address: HubAddress, subject: str) -> Path:
    from huggingface_hub import constants

    digest = hashlib.sha256(f"{address.revision or 'main'} {subject}".encode()).hexdigest()[:32]
    folder = Path(constants.HF_ASSETS_CACHE) / "thailao" / address.repository.replace("/", "--")
    return folder / f"listing-{_NOTES_VERSION}" / f"{digest}.json"


def _inside(path: Path, root: Path) -> Path:
    """`datasets` follows the links on the way to a folder."""
    return root / path.relative_to(root.resolve()) if path.is_relative_to(root.resolve()) else path

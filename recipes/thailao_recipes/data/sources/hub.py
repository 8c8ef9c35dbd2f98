"""Dataset repositories on the Hugging Face hub, and the data files that a dataset card declares.

A repository is listed and then read like a folder, because `datasets` cannot open loose audio without torchcodec.
"""

import re
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.huggingface import explained
from thailao_recipes.data.sources.rows import Context, SourceOptions
from thailao_recipes.data.sources.split_names import split_in, split_name
from thailao_recipes.data.sources.stores import HubFile
from thailao_recipes.data.sources.tree import Tree

_PREFIX = re.compile(r"hf://datasets/|https://(?:huggingface|hf)\.co/datasets/|hf:(?!//)")
_ADDRESS = re.compile(
    r"(?P<repository>\w[\w.-]*(?:/\w[\w.-]*)?)"
    r"(?:(?:@|/(?:tree|blob|resolve)/)(?P<revision>refs/convert/\w+|refs/pr/\d+|[^/]+))?(?:/(?P<inside>.*))?"
)
_MOUNT_POINT = Path("/hf:").absolute()
_PREVIEW_ENTRIES = 10_000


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
    from huggingface_hub import HfApi, constants
    from huggingface_hub.errors import HfHubHTTPError
    from huggingface_hub.hf_api import RepoFile

    if constants.HF_HUB_OFFLINE or any("[" in split for split in options.splits):
        return False
    api = HfApi()
    with explained(f"{address.repository} is not a file or folder, and the Hugging Face hub did not give it"):
        try:
            commit = api.dataset_info(address.repository, revision=address.revision).sha or "main"
        except Exception as error:
            if isinstance(error, HfHubHTTPError) or address.revision or address.inside:
                raise
            return False  # The hub cannot be reached, but `datasets` may have a copy.
        listed = api.list_repo_tree(address.repository, recursive=True, revision=commit, repo_type="dataset")
        entries = list(islice(listed, _PREVIEW_ENTRIES if tree.is_preview else None))
    tree.is_partial |= tree.is_preview and len(entries) == _PREVIEW_ENTRIES
    files = [entry for entry in entries if isinstance(entry, RepoFile)]
    if any(file.path.endswith(".arrow") for file in files):
        return False
    for file in files:
        tree.mount(address.root, HubFile(address.repository, commit, file.path, file.size, options.streaming))
    return True


def declares_configs(folder: Path, tree: Tree) -> bool:
    if not tree.is_file(folder / "README.md"):
        return False
    with tree.open(folder / "README.md") as card:
        return re.search(rb"^configs:", card.read(), re.MULTILINE) is not None


def declared_files(context: Context, address: HubAddress | None) -> dict[Path, str]:
    """The files of the chosen configuration, each with its split, as `datasets` reads them from the card."""
    import datasets

    name = address.repository if address else str(context.root)
    with explained(f"{name} cannot be loaded"):
        builder = datasets.load_dataset_builder(name, context.options.config, revision=address and address.revision)
    declared = {}
    splits = builder.config.data_files or {}
    for split, files in splits.items():
        for file in files:
            inside = re.sub(r"^hf://datasets/[^@]+@[^/]+/", "", file)
            path = context.root / inside if address else _inside(Path(file), context.root)
            # A card that names no splits makes `datasets` call everything train, whatever the files are called.
            named = split_in(path.relative_to(context.root).parts) if list(splits) == ["train"] else ""
            declared[path] = named or context.mapped_split(str(split)) or split_name(str(split))
    return declared


def _inside(path: Path, root: Path) -> Path:
    """`datasets` follows the links on the way to a folder."""
    return root / path.relative_to(root.resolve()) if path.is_relative_to(root.resolve()) else path

"""Where a model is: in a local folder, or on the Hugging Face Hub, which downloads it into its cache."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from thailao.errors import ThaiLaoError

__all__ = ["locate"]

_HUB_NAME = re.compile(
    r"(?P<prefix>hf:/{0,2})?(?P<repository>(?P<owner>\w[\w-]*)/\w[\w.-]*)(?:@(?P<revision>[\w./-]+))?", re.ASCII
)
_FILE_SUFFIXES = (".json", ".jsonl", ".txt", ".csv", ".tsv", ".yaml", ".safetensors", ".xlsx")


def locate(name: str | os.PathLike[str], what: str, files: Sequence[str]) -> Path:
    """The local path of `name`, which is a path or `[hf:]OWNER/NAME[@REVISION]`.

    `what` names the thing in errors, and only the `files` (glob patterns) are downloaded. A path that is not there
    is given back, for the caller to refuse in its own words.
    """
    path = Path(name)
    parts = _HUB_NAME.fullmatch(name) if isinstance(name, str) else None
    if os.path.lexists(path):
        return path
    if parts is None:
        if isinstance(name, str) and name.startswith("hf:"):
            raise ThaiLaoError(f"{name} is no hub name, which is written hf:OWNER/NAME or hf:OWNER/NAME@REVISION.")
        return path
    if parts["prefix"]:
        return _download(parts["repository"], parts["revision"], files, f"The {what} {name} is not on this machine")
    if path.suffix in _FILE_SUFFIXES:
        return path
    # Most likely a slip in a local path, which should neither be sent to the hub nor fetch a stranger's model.
    if Path(parts["owner"]).is_dir():
        raise ThaiLaoError(f"There is no {what} at {name}. For the one of that name on the hub, write hf:{name}.")
    return _download(parts["repository"], parts["revision"], files, f"There is no {what} at {name} on this machine")


def _download(repository: str, revision: str | None, files: Sequence[str], not_here: str) -> Path:
    try:
        from huggingface_hub import errors, snapshot_download
    except ImportError:
        raise ThaiLaoError(f"{not_here}, and looking on the hub needs an extra: pip install 'thailao[hub]'") from None
    try:
        return Path(snapshot_download(repository, revision=revision, allow_patterns=list(files)))
    except errors.GatedRepoError:
        cause = "the hub's is gated: ask for access on its page, and log in with `hf auth login`"
    except errors.RevisionNotFoundError:
        cause = f"the hub's has no revision {revision}"
    except (errors.RepositoryNotFoundError, errors.HFValidationError):
        cause = "the hub has none of that name (for a private one, log in with `hf auth login`)"
    except errors.LocalEntryNotFoundError:
        cause = "the hub cannot be reached (or HF_HUB_OFFLINE is set)"
    except Exception as error:  # The HTTP client's errors, whose classes change with the library's version.
        cause = f"its download failed ({' '.join(str(error).split())[:200] or type(error).__name__})"
    raise ThaiLaoError(f"{not_here}, and {cause}.")

# Sourced by scripts/test and scripts/demo.

# use_environment EXTRAS [FOLDER...]: puts an environment with the project and these extras on PATH, making .venv if
# need be. It installs again when pyproject.toml or a file in one of the folders has changed.
# THAILAO_VENV names a ready environment to use as it is.
use_environment() {
    local extras=$1 root venv stamp wanted
    shift
    root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
    venv=${THAILAO_VENV:-$root/.venv}
    if [ -z "${THAILAO_VENV:-}" ]; then
        [ -x "$venv/bin/pip" ] || "${PYTHON:-python3}" -m venv "$venv"
        stamp=$venv/installed-$extras
        wanted=$(checksum_of_sources "$root" pyproject.toml "$@")
        if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || ! runs_from_source "$venv" "$root"; then
            echo "Installing thailao[$extras] into $venv. The first time takes a few minutes." >&2
            "$venv/bin/python" -m pip install --quiet --editable "$root[$extras]" >&2
            echo "$wanted" > "$stamp"
        fi
    fi
    export PATH="$venv/bin:$PATH"
}

checksum_of_sources() (
    cd "$1"
    shift
    find "$@" \( -name __pycache__ -o -name compiled \) -prune -o -type f -exec cksum {} + | LC_ALL=C sort | cksum
)

# False if the project has been uninstalled, or replaced by a wheel or by another checkout, or lacks its lexicon.
runs_from_source() {
    local script='from importlib.util import find_spec; print(find_spec("thailao").origin)'
    [ -d "$2/tokenizer/thailao/compiled" ] &&
        [ "$("$1/bin/python" -I -c "$script" 2>/dev/null)" -ef "$2/tokenizer/thailao/__init__.py" ]
}

# use_browser: the reports' tests drive Chromium. It is installed only on CI; elsewhere they are skipped without it.
use_browser() {
    if [ -n "${CI:-}" ] && ! command -v chromium chromium-browser google-chrome >/dev/null; then
        apt-get update --quiet >&2
        DEBIAN_FRONTEND=noninteractive apt-get install --quiet --yes --no-install-recommends chromium >&2
    fi
}

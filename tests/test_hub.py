"""Models by their hub names, on a mock of the hub that listens on loopback."""

import hashlib
import json
import shutil
import socket
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np
import pytest
from huggingface_hub import constants

from thailao import ThaiLaoError, Tokenizer
from thailao_recipes.asr import Recognizer
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.tts import Voice

STORED = Path(__file__).parent / "released/format-1"
COMMIT = "a" * 40


class Hub(BaseHTTPRequestHandler):
    """Serves each folder of `server.root` as the model someone/FOLDER."""

    def do_GET(self):
        path = unquote(urlparse(self.path).path)
        self.server.requests.append(path)
        _, name, verb, revision, *inner = [*path.removeprefix("/api/models").strip("/").split("/"), "", ""]
        repository = self.server.root / name
        if not repository.is_dir():
            return self.answer(404, {}, {"X-Error-Code": "RepoNotFound"})
        if revision not in ("", "main", "v1", COMMIT):
            return self.answer(404, {}, {"X-Error-Code": "RevisionNotFound"})
        files = {file.relative_to(repository).as_posix(): file for file in repository.rglob("*") if file.is_file()}
        if verb == "resolve":
            content = repository.joinpath(*inner).read_bytes()
            return self.answer(200, content, {"ETag": hashlib.sha1(content).hexdigest()})
        if verb == "tree":
            entries = [
                {
                    "type": "file",
                    "path": name,
                    "size": file.stat().st_size,
                    "oid": hashlib.sha1(file.read_bytes()).hexdigest(),
                }
                for name, file in files.items()
            ]
            return self.answer(200, entries)
        return self.answer(200, {"id": f"someone/{name}", "sha": COMMIT, "siblings": [{"rfilename": f} for f in files]})

    do_HEAD = do_GET

    def answer(self, status, content, headers=None):
        body = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(body), "X-Repo-Commit": COMMIT, **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(b"" if self.command == "HEAD" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def hub(tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Hub)
    server.root = tmp_path / "hub"
    server.requests = []
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    # The library reads HF_ENDPOINT and the rest into these when it is imported.
    endpoint = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setattr(constants, "ENDPOINT", endpoint)
    monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", endpoint + "/{repo_id}/resolve/{revision}/{filename}")
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "hub-cache"))
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
    monkeypatch.setattr(constants, "HF_HUB_DISABLE_IMPLICIT_TOKEN", True)
    monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", True)
    monkeypatch.setenv("THAILAO_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    resolve = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        assert host == "127.0.0.1"
        return resolve(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    yield server
    server.shutdown()
    server.server_close()


def test_a_recognizer_by_its_name(cli, hub, tmp_path):
    assert cli("export", STORED / "recognizer", "--format", "hub", "--out", hub.root / "ear").status == 0
    clip = PreparedDataset(STORED / "dataset").clips("train")[1]
    (tmp_path / "clip.flac").write_bytes(clip.audio_bytes())
    assert Recognizer("someone/ear").transcribe(clip.audio(), script=True).text == "ໝາ"
    assert cli("transcribe", "hf:someone/ear@v1", "clip.flac").out == "maa1\n"
    scores = [
        cli("evaluate", model, STORED / "dataset", "--json").out for model in ("someone/ear", STORED / "recognizer")
    ]
    assert json.loads(scores[0]) == json.loads(scores[1])


def test_a_voice_by_its_name_speaks_and_trains_on(cli, hub, tmp_path):
    assert cli("export", STORED / "voice", "--format", "hub", "--out", hub.root / "voice").status == 0
    assert np.array_equal(Voice("someone/voice").speak("ມາ").samples, Voice(STORED / "voice").speak("ມາ").samples)
    assert cli("speak", "someone/voice", "ມາ", "--out", "said.wav").status == 0
    settings = ("--lao", STORED / "dataset", "init=someone/voice", "train.steps=1", "audio.jobs=1")
    result = cli("train", hub.root / "voice/config.yaml", "--out", "later", *settings)
    assert result.status == 0, result.err


def test_a_tokenizer_downloads_only_its_file_and_then_works_offline(cli, hub, monkeypatch):
    shutil.copytree(STORED / "recognizer", hub.root / "ear")
    assert Tokenizer.load("someone/ear") == Tokenizer.load(STORED / "recognizer")
    assert {Path(path).name for path in hub.requests if "/resolve/" in path} == {"thailao_tokenizer.json"}
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    assert cli("encode", "--names", "--tokenizer", "someone/ear", "ມາ").out == "m aa high\n"
    with pytest.raises(ThaiLaoError, match="cannot be reached"):
        Tokenizer.load("someone/other")


def test_a_name_that_the_hub_lacks(hub):
    shutil.copytree(STORED / "transformers", hub.root / "words")
    with pytest.raises(ThaiLaoError, match=r"no model at someone/lost on this machine, and the hub has none"):
        Recognizer("someone/lost")
    with pytest.raises(ThaiLaoError, match="no revision v9"):
        Tokenizer.load("someone/words@v9")
    with pytest.raises(ThaiLaoError, match="holds no trained model"):
        Voice("someone/words")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("models/loa", "no model at models/loa. For the one of that name on the hub, write hf:models/loa"),
        ("./someone/ear", "does not exist"),
        ("runs/lao/best", "does not exist"),
        ("lao", "does not exist"),
        ("hf:lao", "is no hub name"),
    ],
)
def test_a_mistyped_path_never_reaches_the_hub(cli, hub, name, message):
    Path("models").mkdir()
    assert message in cli("speak", name, "ມາ", "--out", "said.wav").err
    assert hub.requests == []


def test_a_folder_wins_over_the_hub(hub):
    shutil.copytree(STORED / "transformers", "someone/words")
    assert len(Tokenizer.load("someone/words")) > 106
    assert hub.requests == []


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "huggingface_hub", None)
    with pytest.raises(ThaiLaoError, match=r"thailao\[hub\]"):
        Tokenizer.load("someone/words")

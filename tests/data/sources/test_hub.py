"""Dataset repositories, from a stand-in for the hub on loopback."""

import hashlib
import json
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlparse

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

COMMIT = "a" * 40
HEARD = {"มา": (200, 1), "ไป": (300, 1)}


class Hub(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def send(self, status, body=b"", **headers):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in (headers | {"Content_Length": len(body), "X_Repo_Commit": COMMIT}).items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(b"" if self.command == "HEAD" else body)

    def entries(self, paths):
        return [
            {"type": "file" if path.is_file() else "directory", "size": path.stat().st_size, "oid": COMMIT}
            | {"path": path.relative_to(self.server.folder).as_posix()}
            for path in paths
            if path.exists()
        ]

    def do_GET(self):
        url = urlparse(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length") or 0))
        match = re.match(r"/(?:api/)?datasets/someone/speech/?([\w-]*)/?[^/]*/?(.*)", unquote(url.path))
        if not match:
            return self.send(404, X_Error_Code="RepoNotFound")
        verb = match[1]
        path = self.server.folder / match[2]
        if not path.exists():
            return self.send(404, X_Error_Code="EntryNotFound")
        if verb == "resolve":
            self.server.fetched.add(match[2])
            content = path.read_bytes()
            if part := re.match(r"bytes=(\d+)-(\d+)", self.headers.get("Range", "")):
                return self.send(206, content[int(part[1]) : int(part[2]) + 1])
            return self.send(200, content, ETag=hashlib.sha1(content).hexdigest())
        if verb == "tree":
            return self.send(
                200, self.entries(path.rglob("*") if "recursive=true" in url.query.lower() else path.iterdir())
            )
        if verb == "paths-info":
            return self.send(200, self.entries(self.server.folder / name for name in parse_qs(body.decode())["paths"]))
        return self.send(200, {"id": "someone/speech", "sha": COMMIT})

    do_HEAD = do_POST = do_GET


@pytest.fixture
def hub(source, tmp_path, monkeypatch):
    from huggingface_hub import HfFileSystem, constants

    def loopback_only(host, *arguments, look_up=socket.getaddrinfo, **options):
        assert host in ("127.0.0.1", b"127.0.0.1")
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    server = ThreadingHTTPServer(("127.0.0.1", 0), Hub)
    server.folder = source
    server.fetched = set()
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    endpoint = f"http://127.0.0.1:{server.server_port}"
    settings = {"ENDPOINT": endpoint, "HF_HUB_OFFLINE": False, "HF_HUB_CACHE": str(tmp_path / "cache")}
    settings["HUGGINGFACE_CO_URL_TEMPLATE"] = endpoint + "/{repo_id}/resolve/{revision}/{filename}"
    settings["HF_ASSETS_CACHE"] = str(tmp_path / "cache/assets")
    settings |= {"HF_HUB_DISABLE_XET": True, "HF_HUB_DISABLE_TELEMETRY": True}
    for name, value in settings.items():
        monkeypatch.setattr(constants, name, value)
    HfFileSystem.clear_instance_cache()
    yield server
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("flags", [[], ["--streaming"]])
@pytest.mark.parametrize("layout", ["audio folder", "archive", "webdataset", "parquet"])
def test_a_repository(hub, source, numbered, write, pack, prepare, monkeypatch, layout, flags):
    clips = numbered("clips/0.wav", "clips/1.wav")
    if layout == "webdataset":
        for clip, text in zip(clips, HEARD, strict=True):
            write(clip.with_suffix(".txt"), text)
        pack(source / "clips", source / "shard-0.tar")
    elif layout == "parquet":
        audio = [{"bytes": clip.read_bytes(), "path": clip.name} for clip in clips]
        pq.write_table(pa.table({"audio": audio, "text": list(HEARD)}), source / "rows.parquet")
    else:
        write(source / "metadata.csv", "file_name,text", "clips/0.wav,มา", "clips/1.wav,ไป")
    if layout == "archive":
        pack(source, source / "audio.zip", "clips")
    result = prepare("hf://datasets/someone/speech", *flags)
    assert result.heard == HEARD
    assert list(result.splits) == ["train"]
    if not flags:
        go_offline(hub, monkeypatch)
        assert prepare("hf://datasets/someone/speech").heard == HEARD


def go_offline(hub, monkeypatch):
    hub.shutdown()
    hub.server_close()
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)


def test_offline_a_half_downloaded_repository_is_not_taken_for_whole(
    hub, source, numbered, write, pack, prepare, refusal, monkeypatch
):
    for clip, text in zip(numbered("train/0.wav", "test/1.wav"), HEARD, strict=True):
        write(clip.with_suffix(".txt"), text)
        pack(clip.parent, source / f"{clip.parent.name}-0.tar")
    prepare("hf:someone/speech", "--split", "test")
    go_offline(hub, monkeypatch)
    assert prepare("hf:someone/speech", "--split", "test").heard == {"ไป": (300, 1)}
    assert "train-0.tar could not be fetched" in refusal("hf:someone/speech")


def test_only_the_wanted_split_is_downloaded(hub, source, numbered, write, pack, prepare):
    numbered("th/train/a-1.wav", "th/test/b-1.wav")
    for split, line in (("train", "a-1\tมา"), ("test", "b-1\tไป")):
        write(source / f"th/{split}.tsv", line)
        pack(source / "th", source / f"th/{split}.tar.gz", split)
    for given in (["hf:someone/speech", "--split", "test"], ["hf://datasets/someone/speech@main/th/test.tsv"]):
        assert prepare(*given).heard == {"ไป": (300, 1)}
    assert "th/train.tar.gz" not in hub.fetched


def test_a_dry_run_downloads_nothing(hub, source, tmp_path, numbered, write, cli):
    numbered("train/0.wav")
    write(source / "train/metadata.csv", "file_name,text", "0.wav,มา")
    assert "maa1" in cli("prepare", "hf:someone/speech", "--dry-run").out
    assert not (tmp_path / "cache").exists()


def test_an_unknown_repository_or_address(hub, refusal):
    assert "404" in refusal("hf:nobody/speech")
    assert "hf://datasets/OWNER/NAME" in refusal("hf://models/someone/speech")

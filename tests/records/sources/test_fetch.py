"""`aafms fetch`, on files made up in the published layouts and served on loopback."""

import hashlib
import socket
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote

import pytest

from aafms.records.folder import read_record
from aafms.records.sources import bristol_bay
from aafms.records.sources.download import PublicFile

FILES = {
    "index": ',"year","day","station","cpue"|1,1985,161,2,9|2,2020,161,3,1.5|3,2020,161,3,1.5'
    "|4,2021,161,2,0",
    "counts": ",year,jdate,ce,number,dist_name,list.stock|1,2020,200,20,1.5,Kvichak,NA"
    "|2,2020,200,20,1,Kvichak,NA|3,2020,201,19,0.25,Nushagak,Wood|4,2020,201,19,9,Nushagak,Nuyakuk"
    "|5,2021,170,20,1,Egegik,NA",
    "preseason": "4|#Agency|2 1 2020 325 1 1 2 99|1 1 2020 325 1 1 2 3|1 1 2020 325 1 1 3 4"
    "|2 1 2021 325 1 1 2 5",
}


@pytest.fixture(autouse=True)
def server(save, tmp_path, monkeypatch):
    """Points every source at loopback, so that no test here can reach another host."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    served = ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=tmp_path / "served"))
    threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
    for part, text in FILES.items():
        file = save(text, f"served/{bristol_bay.SOURCES[part].name}")
        url = f"http://127.0.0.1:{served.server_port}/{quote(file.name)}"
        sha256 = hashlib.sha256(file.read_bytes()).hexdigest()
        monkeypatch.setitem(bristol_bay.SOURCES, part, PublicFile(url, sha256))
    monkeypatch.setenv("AAFMS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield served
    served.shutdown()
    served.server_close()


@pytest.fixture
def fetch(cli, tmp_path):
    return partial(cli, "fetch", "bristol-bay", "-o", tmp_path / "record")


def test_a_download_with_every_quirk_of_the_sources(fetch, tmp_path):
    done = fetch()
    assert done.code == 0
    assert "Port Moller-CPUE.csv" in done.err
    record = tmp_path / "record"
    assert (record / "index.csv").read_text().endswith("\n2020-06-10,3,1.5\n2021-06-10,2,0\n")
    assert set(read_record(record).index["date"].dt.year) == {1975, 1976, 1977, 2020, 2021}
    assert (record / "counts.csv").read_text().split()[1:3] == [
        "2020-07-18,Naknek-Kvichak,,2500,0",
        "2020-07-19,Nushagak,Wood,0,250",
    ]
    assert (record / "seasons.csv").read_text().split()[1:] == ["2020,7000,2750", "2021,5000,"]


def test_a_second_fetch_needs_force_but_not_the_server(fetch, tmp_path):
    fetch()
    for file in (tmp_path / "served").iterdir():
        file.unlink()
    assert "--force" in fetch().err
    assert fetch("--force").code == 0


def test_no_network(fetch, monkeypatch, tmp_path):
    def unreachable(*_, **__):
        raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")

    monkeypatch.setattr(socket, "getaddrinfo", unreachable)
    done = fetch()
    assert done.code == 2
    assert "no network" in done.err
    assert "--from" in done.err
    assert not (tmp_path / "record").exists()


def test_a_file_that_has_changed_or_gone(fetch, tmp_path):
    file = tmp_path / "served/preseasonForecast.dat"
    file.write_text("something else")
    assert "wrong checksum" in fetch().err
    assert "not the published table" in fetch("--from", file.parent).err
    file.unlink()
    assert "answered 404" in fetch().err
    assert "has no file 'preseasonForecast.dat'" in fetch("--from", file.parent).err
    assert not (tmp_path / "record").exists()


def test_an_unknown_name(cli, tmp_path):
    assert "Did you mean 'bristol-bay'" in cli("fetch", "bristolbay", "-o", tmp_path / "x").err


def test_the_published_copies_give_the_known_record(fetch, real_data, tmp_path):
    assert fetch("--from", real_data / "bristol-bay/published").code == 0
    built, known = read_record(tmp_path / "record"), read_record(real_data / "bristol-bay/record")
    for table in ("index", "counts", "seasons"):
        assert getattr(built, table).equals(getattr(known, table))
    assert built.fishery.districts.keys() == known.fishery.districts.keys()

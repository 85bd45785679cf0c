"""`aafms fetch`, on files made up in the published layouts and served on loopback."""

import hashlib
import io
import socket
import ssl
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote

import openpyxl
import pandas as pd
import pytest

from aafms.records.folder import read_record
from aafms.records.sources import bristol_bay
from aafms.records.sources.download import PublicFile

FILES = {
    "index": ',"year","day","station","cpue"|1,1985,161,2,9|2,2020,161,3,1.5|3,2020,161,3,1.5'
    "|4,2021,161,2,0",
    "counts": ",year,jdate,ce,number,dist_name,list.stock|1,2020,200,20,1.5,Kvichak,NA"
    "|2,2020,200,20,1,Kvichak,NA|3,2020,201,19,0.25,Nushagak,Wood|4,2020,201,19,9,Nushagak,Nuyakuk"
    "|5,2021,170,20,1,Egegik,NA|6,2016,183,20,1,Egegik,NA|7,2016,183,19,2,Egegik,Egegik",
    "preseason": ",agency,retYr,dist,ret|1,2,2020,325,99|2,1,2020,325,3|3,1,2020,322,4"
    "|4,2,2021,325,5",
}
OLDER_FORECASTS = "2|#Agency|2 1 2019 325 1 1 2 99|1 1 2019 325 1 1 2 3"


def lengths(length_mm):
    """A workbook with days of the year across, and a row for each year from 1980 to 2023."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [[172, 173, 250], *[[None, None, 1]] * 43, [None, length_mm, 1]]:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


FILES |= {"age 2": lengths(500), "age 3": lengths(561)}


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

    def rows(table):
        return (record / f"{table}.csv").read_text().split()[1:]

    assert rows("counts") == [
        "2016-07-01,Egegik,,1000,0",
        "2016-07-02,Egegik,Egegik,0,2000",
        "2020-07-19,Naknek-Kvichak,,2500,0",
        "2020-07-20,Nushagak,Wood,0,250",
        "2021-06-19,Egegik,,1000,0",
    ]
    assert rows("seasons") == ["2016,,", "2020,7000,2750", "2021,5000,"]
    assert rows("districts") == ["2020,Egegik,4000", "2020,Nushagak,3000", "2021,Nushagak,5000"]
    assert rows("covariates") == ["2023-06-24,length_mm,530.5"]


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


def test_a_certificate_error_is_reported_as_one(fetch, monkeypatch):
    def distrust(*_, **__):
        raise ssl.SSLCertVerificationError(1, "certificate verify failed: self-signed certificate")

    index = bristol_bay.SOURCES["index"]
    secure = PublicFile(index.url.replace("http:", "https:"), index.sha256)
    monkeypatch.setitem(bristol_bay.SOURCES, "index", secure)
    monkeypatch.setattr(ssl.SSLContext, "wrap_socket", distrust)
    assert "certificate could not be verified" in fetch().err


def test_a_file_that_has_changed_or_gone(fetch, tmp_path):
    file = tmp_path / "served/Preseason.csv"
    file.write_text(file.read_text().replace("325", "999"))
    assert "wrong checksum" in fetch().err
    assert "not the published table" in fetch("--from", file.parent).err
    file.unlink()
    assert "answered 404" in fetch().err
    assert "has no file 'Preseason.csv'" in fetch("--from", file.parent).err
    assert not (tmp_path / "record").exists()


def test_the_three_older_files_are_enough_and_only_an_unpinned_one_is_named(fetch, save, tmp_path):
    for part in ("preseason", "age 2", "age 3"):
        (tmp_path / "served" / bristol_bay.SOURCES[part].name).unlink()
    done = fetch("--from", save(OLDER_FORECASTS, "served/preseasonForecast.dat").parent)
    assert done.code == 0
    assert done.err.count("is not the pinned file") == 1
    assert "no mean lengths" in done.err
    assert read_record(tmp_path / "record").districts.to_numpy().tolist() == [
        [2019, "Nushagak", 3000]
    ]


@pytest.mark.parametrize("part", FILES)
@pytest.mark.parametrize(("bytes_lost", "ending"), [(1, b""), (9, b""), (9, b"\n")])
def test_a_copy_that_was_cut_off_is_refused(fetch, tmp_path, part, bytes_lost, ending):
    file = tmp_path / "served" / bristol_bay.SOURCES[part].name
    file.write_bytes(file.read_bytes()[: -bytes_lost - 1] + ending)
    done = fetch("--from", file.parent)
    assert done.code == 2
    assert file.name in done.err
    assert "cut off" in done.err or file.suffix == ".xlsx"


def test_an_unknown_name(cli, tmp_path):
    assert "Did you mean 'bristol-bay'" in cli("fetch", "bristolbay", "-o", tmp_path / "x").err


def test_the_published_copies_give_the_known_record(fetch, real_data, tmp_path):
    assert fetch("--from", real_data / "bristol-bay/published").code == 0
    built, known = read_record(tmp_path / "record"), read_record(real_data / "bristol-bay/record")
    assert built.index.equals(known.index)
    assert built.fishery.districts.keys() == known.fishery.districts.keys()
    assert built.only(range(2019)).seasons.equals(known.seasons)
    assert built.seasons["year"].max() == built.districts["year"].max() == 2023

    # The known record has 2016's escapement as published, a day early.
    others = [year for year in known.years if year != 2016]
    assert built.only(others).counts.to_csv(index=False) == known.only(others).counts.to_csv(
        index=False
    )
    now, then = (
        one.only([2016]).counts.groupby("date")["escapement"].sum() for one in (built, known)
    )
    assert now[now > 0].equals(then[then > 0].shift(freq="D"))

    for table in ("districts", "covariates"):
        given = pd.read_csv(real_data / f"bristol-bay/more/{table}.csv")
        fetched = pd.read_csv(tmp_path / f"record/{table}.csv").iloc[: len(given)]
        restored = [2] if table == "districts" else []  # the Nushagak's 1967
        pd.testing.assert_frame_equal(
            fetched.drop(restored), given.drop(restored), atol=0.11, rtol=0
        )

"""JSON, R's files and compressed text: what is read, the limits, and broken files."""

import gzip
import json
import sys

import numpy as np
import pandas as pd
import pytest

from aafms.errors import InputError
from aafms.records import limits

DAYS = ["2017-06-24", "2017-06-25"]
RECORDS = [{"date": DAYS[0], "cpue": 1.234}, {"cpue": 7, "date": DAYS[1]}]
ROWS = [[DAYS[0], 1.234], [DAYS[1], 7]]
FRAME = pd.DataFrame(RECORDS)
RIGHT = "06-24 1.234|06-25 7"


@pytest.mark.parametrize(
    "text",
    [
        *map(
            json.dumps,
            [
                RECORDS,
                [["date", "cpue"], *ROWS],
                dict(ROWS),
                {"COLUMNS": ["DATE", "CPUE"], "DATA": ROWS},
                {"ROWCOUNT": 2, "COLUMNS": ["D", "C"], "DATA": FRAME.to_dict("list")},
                {"success": True, "result": {"fields": [{"id": "date"}], "records": RECORDS}},
                {"meta": {"view": {"columns": [{"name": "date"}, {"name": "cpue"}]}}, "data": ROWS},
                {"features": [{"attributes": one, "geometry": None} for one in RECORDS]},
                [{"boat": "Pandalus", "days": RECORDS}],
                [*RECORDS, {"date": "2017-06-26", "cpue": None}],
            ],
        ),
        *(FRAME.to_json(orient=form) for form in ("split", "columns", "index", "table")),
        FRAME.set_index("date").to_json(orient="split"),
        FRAME.to_json(orient="records", lines=True),
    ],
)
def test_json(read, save, text):
    assert read(save(text, "export.txt")) == RIGHT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(RECORDS)[:-9], "broken or cut off.*line 1"),
        ('{"error": "not found"}', "holds no table"),
        ("[]", "holds no table"),
        ('[{"date": "2017-06-24", "cpue": 1, "cpue": 2}]', "'cpue' twice"),
        ('{"columns": ["date", "cpue"], "data": [["2017-06-24"]]}', "row 2: has 1 values for 2"),
        ('{"date": ["2017-06-24"], "cpue": [1, 2]}', "different lengths"),
        ('[{"date": "2017-06-24", "cpue": [1, 2]}]', "cannot read '.several values.'"),
        ('[{"date": "2017-06-24", "cpue": 1e999}]', "cannot read 'inf'"),
        (json.dumps({"a": RECORDS, "b": RECORDS}), "sheets 'a', 'b'"),
        ("[" * 40 + "]" * 40, "limit of 32 levels"),
        ("[" * 10**5, "limit of 32 levels"),
        (json.dumps([{f"{n}": 1} for n in range(2001)]), "2,001 columns, over the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_json_that_is_refused(read, save, text, cause):
    with pytest.raises(InputError, match=cause):
        read(save(text, "export.json"))


def test_compressed_text_keeps_to_the_limit(read, save):
    assert read(save(gzip.compress(FRAME.to_csv().encode()))) == RIGHT
    with pytest.raises(InputError, match="unpacks to more than the limit of 50 MB"):
        read(save(gzip.compress(bytes(limits.MAX_MEGABYTES * 10**6 + 1), 1)))


@pytest.fixture
def rdata():
    return pytest.importorskip("rdata")


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_rds(read, rdata, tmp_path, compression):
    rdata.write_rds(tmp_path / "index.rds", FRAME, compression=compression)
    assert read(tmp_path / "index.rds") == RIGHT


def test_rda_with_several_objects(read, rdata, tmp_path):
    file = tmp_path / "workspace.RData"
    rdata.write_rda(file, {"n": np.arange(3), "first": FRAME, "second": FRAME[:1]})
    with pytest.raises(InputError, match="sheets 'first', 'second'"):
        read(file)
    assert read(file, sheet="first") == RIGHT


def in_r_text(*items):
    """A file as `saveRDS(ascii = TRUE)` writes it."""
    return "\n".join(map(str, ["A", 3, 263168, 197888, 5, "UTF-8", *items, ""])).encode()


def strings(*texts):
    return [16, len(texts), *(item for text in texts for item in (262153, len(text), text))]


def attributes(**values):
    tagged = ([1026, 1, 262153, len(name), name, *value] for name, value in values.items())
    return [*(item for one in tagged for item in one), 254]


@pytest.mark.parametrize(
    "dates",
    [
        [782, 2, 17341, 17342, *attributes(**{"class": strings("Date")})],
        [781, 2, 17341, 17342, *attributes(**{"class": strings("IDate", "Date")})],
        [781, 2, 1, 2, *attributes(levels=strings(*DAYS), **{"class": strings("factor")})],
        [
            *(782, 2, 1498374000, 1498460400),  # 23:00 in Alaska, when UTC has the next day
            *attributes(
                tzone=strings("America/Anchorage"), **{"class": strings("POSIXct", "POSIXt")}
            ),
        ],
    ],
    ids=["Date", "IDate", "factor", "POSIXct"],
)
@pytest.mark.usefixtures("rdata")
def test_dates_in_a_tibble(read, save, dates):
    frame = {"names": strings("date", "cpue"), "row.names": [13, 2, "NA", -2]}
    frame["class"] = strings("tbl_df", "tbl", "data.frame")
    assert read(save(in_r_text(787, 2, *dates, 14, 2, 1.234, 7, *attributes(**frame)))) == RIGHT


def test_r_files_that_are_refused(read, save, rdata, tmp_path, monkeypatch):
    file = tmp_path / "index.rds"
    rdata.write_rds(file, FRAME, compression=None)
    whole = file.read_bytes()
    sequence = [238, 2, 1, 262153, 14, "compact_intseq", 2, 1, 262153, 4, "base", 2, 13, 1, 13, 254]
    for content, cause in [
        (whole[:-30], "broken, cut off"),
        (gzip.compress(whole)[:-30], "broken or cut off"),
        (b"date,cpue", "is not R data"),
        (in_r_text(14, 1, 5), "holds no data frame"),
        (in_r_text(*[19, 1] * 40, 254), "limit of 32 levels"),
        (in_r_text(*[19, 1] * 5000, 254), "limit of 32 levels"),
        (in_r_text(*sequence, 14, 3, 2e9, 1, 1, 254), "2,000,000,000 cells, over the limit"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(save(content, "broken.rds"))
    monkeypatch.setitem(limits._MOST, "rows", 1)
    with pytest.raises(InputError, match="2 rows, over the limit"):
        read(file)
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(InputError, match=r"pip install 'aafms\[r\]'"):
        read(file)

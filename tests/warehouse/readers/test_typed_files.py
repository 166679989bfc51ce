"""R and Parquet files, whose values have types."""

import datetime
import gzip
import io
import re
import struct
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
import rdata

from codend.warehouse.readers.r_files import serialized
from codend.warehouse.readers.r_files.frames import open_r
from tests.support import shared

NA = -(2**31)
NULL = struct.pack(">i", 254)
JULY_1 = 1_719_792_000  # 2024, at midnight in UTC


def ints(*values):
    return struct.pack(f">{len(values)}i", *values)


def chars(text):
    return ints(9, -1) if text is None else ints(0x8009, len(text.encode())) + text.encode()


def pairs(items):
    return b"".join(ints(0x402, 1) + chars(name) + value for name, value in items.items()) + NULL


def vector(values, **attributes):
    """As R serializes it. A list's elements are bytes."""
    kind, write = {
        int: (13, ints),
        float: (14, lambda value: struct.pack(">d", value)),
        str: (16, chars),
        bytes: (19, bytes),
    }[type(values[0])]
    named = {name.replace("_", ".").rstrip("."): vector(value) for name, value in attributes.items()}
    body = b"".join(map(write, values))
    return ints(kind | 0x200 * bool(named), len(values)) + body + (pairs(named) if named else b"")


def tows(**columns):
    usual = {"survey": ["s"] * 2, "tow_id": [1, 2], "year": [2024] * 2, "season": ["fall"] * 2, "stratum": [1, 1]}
    columns = {name: vector(values) for name, values in usual.items()} | columns
    names = [name.rstrip("_") for name in columns]
    return vector(list(columns.values()), names=names, class_=["tbl_df", "tbl", "data.frame"], row_names=[NA, -2])


def saved(content):
    return gzip.compress(b"X\n" + ints(2, 0x40000, 0x20300) + content)


DAY = datetime.date(2024, 7, 1)
POSIXLT = {"sec": [0.0] * 2, "mday": [1, NA], "mon": [6, NA], "year": [124, NA]}
BIG = struct.unpack(">2d", struct.pack(">2q", 196307012600010001, 196307012600010002))


@pytest.mark.parametrize(
    ("column", "content", "expected", "warns"),
    [
        ("date", vector([19905.0, np.nan], class_=["Date"]), [DAY, None], False),
        ("date", vector([19905, NA], class_=["IDate", "Date"]), [DAY, None], False),
        ("date", vector([JULY_1 - 7200.0, np.nan], class_=["POSIXct"], tzone=["Europe/Oslo"]), [DAY, None], False),
        ("date", vector([JULY_1 - 7200.0, np.nan], class_=["POSIXct"], tzone=[""]), [DAY, None], True),
        ("date", vector([JULY_1 + 600.0, JULY_1 + 80000.0], class_=["POSIXct"]), [DAY, DAY], True),
        ("date", vector([*map(vector, POSIXLT.values())], names=[*POSIXLT], class_=["POSIXlt"]), [DAY, None], False),
        ("vessel", vector([1, 2], class_=["factor"], levels=["Téléost", None]), ["Téléost", None], False),
        ("vessel", vector([NA, 1], class_=["factor"], levels=["AL"]), [None, "AL"], False),
        ("tow_id", vector(BIG, class_=["integer64"]), ["196307012600010001", "196307012600010002"], False),
        ("tow_id", vector([1e5, 2.0**53 - 1]), ["100000", "9007199254740991"], False),
        ("depth_m", vector([vector([5.5]), NULL]), [5.5, None], False),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_r_columns_load_as_they_were_typed(load, column, content, expected, warns):
    loaded = load({"survey_tows.rds": saved(tows(**{column: content}))})
    assert loaded.rows(column, "survey_tows") == [(value,) for value in expected]
    assert ["names no known time zone" in warning for warning in loaded.warnings] == [True] * warns


def test_other_objects_of_an_r_workspace_are_passed_over(load):
    function, raw_vector = ints(0x403, 250) + NULL + vector([1]), ints(24, 2) + b"ab"
    nested = vector([vector([tows()], names=["cruise"])])
    lookup = vector([vector(["a"])], names=["label"], class_=["data.frame"], row_names=[NA, -1])
    loaded = load({"survey_tows.RData": saved(pairs({"f": function, "r": raw_vector, "l": nested, "codes": lookup}))})
    assert loaded.rows("source_file", "survey_tows") == [("data/survey_tows.RData [cruise]",)] * 2
    assert [warning.partition(":")[0] for warning in loaded.warnings] == ["data/survey_tows.RData [codes]"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (tows(year_=vector([1, 2])), "columns year and year both give year"),
        (tows(vessel=vector([vector(["a", "b"]), NULL])), "row 1: vessel holds a list or table"),
        (tows(tow_id=vector([1.0, 196307012600010001.0])), "row 2: tow_id .* has rounded"),
        (tows()[:-30], "it is cut short"),
    ],
    ids=["repeated name", "list", "lost digits", "cut short"],
)
def test_what_an_r_file_leaves_open_is_refused(refusal, content, message):
    assert re.search(message, refusal({"survey_tows.rds": saved(content)}))


def test_text_that_is_parsed_in_bulk_is_the_text_that_was_written(monkeypatch):
    monkeypatch.setattr(serialized, "WINDOW_BYTES", 500)
    choices = ["", None, "NA", " \t", "nine char", "FALL", "x" * 700, "été", *["01010"] * 40]
    texts = ["a", *(choices[at] for at in np.random.default_rng(1).integers(len(choices), size=2000))]
    content = gzip.decompress(saved(vector(texts)))
    blocks = (content[at : at + 333] for at in range(0, len(content), 333))
    assert serialized.parse(blocks).values.to_pylist() == texts


def test_every_kind_of_object_that_r_wrote_for_the_rdata_package_is_stepped_over():
    paths = list((rdata.TESTDATA_PATH / "generated").glob("*.rd[as]"))
    assert len(paths) > 100
    for path in paths:
        assert bool(open_r(path, "a", "a")) == path.name.startswith("test_dataframe"), path.name


@pytest.mark.filterwarnings("ignore")
def test_a_real_r_file_has_the_values_that_the_rdata_package_reads():
    path = shared("records/dfo_open_data/RV.GSSTRATUM.RData")
    (theirs,), (sheet,) = rdata.read_rda(path).values(), open_r(path, "a", "a")
    (ours,) = sheet.read([sheet.header.index("STRAT"), sheet.header.index("AREA")])
    assert ours[0].to_pylist() == list(theirs["STRAT"])
    np.testing.assert_array_equal(ours[1].cast(pa.float64()).to_numpy(), theirs["AREA"].astype(float))


def test_parquet_values_load_as_they_were_typed(load):
    columns = {
        "survey": ["s"] * 2,
        "tow_id": [20190200101.0, 2.0],
        "year": [2024] * 2,
        "season": pa.array(["fall"] * 2).dictionary_encode(),
        "stratum": [Decimal("1010.00")] * 2,
        "date": pa.array([JULY_1 - 7200, None], pa.timestamp("s", "Europe/Oslo")),
        "effort": pa.array([1.234, 0.5], pa.float32()),
        "depth_m": ["3,5", "1.234"],
        "photos": [[1], []],
    }
    pyarrow.parquet.write_table(pa.table(columns), content := io.BytesIO())
    loaded = load({"survey_tows.parquet": content.getvalue()})
    assert loaded.rows("tow_id, stratum, date, effort, depth_m", "survey_tows") == [
        ("20190200101", "1010", DAY, 1.234, 3.5),
        ("2", "1010", None, 0.5, 1234),
    ]


def test_a_parquet_file_that_repeats_a_long_text_is_held_to_the_limit(refusal):
    long = pa.DictionaryArray.from_arrays(np.zeros(10_000, np.int32), ["x" * 100_000])
    table = pa.table({"survey": long, "stratum": long, "area_nmi2": long})
    pyarrow.parquet.write_table(table, content := io.BytesIO(), store_schema=False, write_statistics=False)
    assert "unpacks to over 200 times" in refusal({"survey_strata.parquet": content.getvalue()})

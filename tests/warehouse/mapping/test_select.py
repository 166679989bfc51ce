"""A workspace's SQL. All rows are invented."""

import socket

import duckdb
import pytest

from codend.inputs import Inputs
from codend.warehouse.mapping.sandbox import locked_connection
from codend.workspace import changes
from codend.workspace.paths import Workspace
from tests.support import write

SETTINGS = "tables: {survey_catch: {sql: sql/catch.sql, values: {survey: s}}}"
FILES = {
    "data/baskets_1.csv": "Baskets\nHaul,Name,Net (kg),Count\n007,Cod,1.5,1\n007,cod,2.5,NA\n\n8, hake ,3,3\n",
    "data/baskets_2.csv": "Name,Haul,Net (kg),Count,Remark\ncod,9,5,5,\n",
    "data/names.csv": "name,code\ncod,73\nhake,77\n",
}
SUMMED = """
    -- A catch may fill several baskets; they add up.
    with named as (from "baskets_*.csv" as baskets join (select name as known, code from names) on lower(name) = known)
    select source_file, min(source_row) as source_row, haul as tow_id, code as species,
        sum(net_kg::double) as weight_kg, if(count("count") = count(*), sum("count"::int), null) as number
    from named group by all;
"""
PLAIN = "select source_file, source_row, haul as tow_id, name as species, 1 as number,\n{} as weight_kg\nfrom baskets_2"


def test_a_select_joins_and_sums_files_and_its_rows_keep_their_places(load):
    found = load(SETTINGS, FILES | {"sql/catch.sql": SUMMED})
    assert found.rows("source_file, source_row, tow_id, species, weight_kg, number", "survey_catch") == [
        ("data/baskets_1.csv", 3, "007", "73", 4, None),
        ("data/baskets_1.csv", 6, "8", "77", 3, 3),
        ("data/baskets_2.csv", 2, "9", "73", 5, 5),
    ]
    assert found.warnings == ["data/baskets_1.csv: sql/catch.sql makes 2 rows of survey_catch from its 3."]


def test_arithmetic_and_the_parts_of_dates_are_not_taken_for_the_clock(load):
    weight = "year(date '2020-03-01' + 1) - 2000 + len(range(3)) + strftime(date '2020-03-01', '%m')::int"
    assert load(SETTINGS, FILES | {"sql/catch.sql": PLAIN.format(weight)}).rows("weight_kg", "survey_catch") == [(26,)]


def test_a_file_that_a_select_reads_feeds_other_tables_as_usual_but_its_own_only_once(load):
    files = {
        "data/survey_tows.csv": "survey,tow_id,year,season,stratum\ns,1,2020,fall,1\n",
        "data/survey_catch.csv": "survey,tow_id,species,weight_kg,number\ns,1,77,4,2\n",
        "sql/catch.sql": "select c.* replace (weight_kg::double * 2 as weight_kg) "
        "from survey_catch as c join survey_tows using (tow_id) where year = '2020'",
    }
    found = load(SETTINGS, files)
    assert (found.rows("weight_kg", "survey_catch"), found.rows("year", "survey_tows")) == ([(8,)], [(2020,)])


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("-- é é é é é é é é é\nselect 1\nfrom from\n\n\n\n", "sql/catch.sql, line 3: this is not valid SQL"),
        ("-- é é é é é é é é é\n" + PLAIN.format("kilos"), "sql/catch.sql, line 3: the select failed: Referenced col"),
        (PLAIN.format("name::double"), "sql/catch.sql, line 2: the select failed: Could not convert string 'cod'"),
        (PLAIN.format(1) + "x", "sql/catch.sql, line 3: no file or worksheet under data/ is named baskets_2x."),
        (PLAIN.format(1) + ".csv", 'line 3: put the name in quotes: from "baskets_2.csv"'),
        (PLAIN.format(1).replace("haul", "null"), "data/baskets_2.csv, row 2: by sql/catch.sql, tow_id has no value"),
        (PLAIN.format("2 as number, 1"), "sql/catch.sql: it gives two columns named number."),
        (PLAIN.format(1).replace("tow_id", "tow"), "sql/catch.sql: column tow_id is missing."),
        (PLAIN.format(1).replace("source_row,", ""), "sql/catch.sql: select source_file and source_row too"),
        (PLAIN.format(1).replace("source_file", "'x' as source_file"), "every row must keep the source_file"),
        *(
            (PLAIN.format(call), "can differ from run to run")
            for call in ("random()", "year(now())", "year(current_date)", "year(today())", "hash(uuid())", "ago('1d')")
        ),
        (PLAIN.format(1) + " using sample 50%", "a sample can differ from run to run"),
        *(
            (sql, "one SELECT statement and nothing else")
            for sql in ("", "select 1; select 2", "create table a as select 1", "describe names", "set threads = 2")
        ),
    ],
)
def test_a_faulty_select_is_refused_with_its_place(refusal, sql, message):
    assert message in refusal(SETTINGS, FILES | {"sql/catch.sql": sql})


def test_zero_over_zero_is_not_taken_for_a_missing_value(load):
    (warning,) = load(
        SETTINGS, {"data/baskets_2.csv": FILES["data/baskets_2.csv"], "sql/catch.sql": PLAIN.format("0 / 0")}
    ).warnings
    assert warning.startswith("data/baskets_2.csv, row 2: by sql/catch.sql, weight_kg '0 / 0' is not a number")


@pytest.fixture
def outside(tmp_path_factory):
    """Statements that reach for a file and a port of this test's own. Afterwards, neither has been touched."""
    folder = write(tmp_path_factory.mktemp("outside"), {"other.csv": "source_file,source_row\nunseen,1\n"})
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}"
        yield [
            f"from read_csv('{folder}/other.csv')",
            f"from '{folder}/other.csv'",
            f"from glob('{folder}/*')",
            f"from query('from read_text(''{folder}/other.csv'')')",
            f"copy (select 1) to '{folder}/new.csv'",
            f"attach '{folder}/new.duckdb'",
            f"from read_csv('{address}/other.csv')",
            f"install httpfs from '{address}'",
            "set enable_external_access = true",
        ]
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert [path.name for path in folder.iterdir()] == ["other.csv"]


def test_a_select_reaches_no_other_file_and_no_network(refusal, outside):
    for sql in outside:
        message = refusal(SETTINGS, FILES | {"sql/catch.sql": sql})
        assert message.startswith("sql/catch.sql")
        assert "unseen" not in message


def test_the_connection_holds_even_without_the_check_of_the_statement(outside, tmp_path):
    with locked_connection("1GB", tmp_path) as connection:
        for sql in outside:
            with pytest.raises(duckdb.Error, match=r"disabled|locked"):
                connection.execute(sql).fetchall()


def test_the_sql_file_must_lie_in_the_workspace(refusal):
    assert "lies outside the workspace" in refusal(SETTINGS.replace("sql/", "../"), FILES)


def test_a_change_to_the_sql_shows_in_the_stamp_and_to_the_watch(tmp_path):
    def marks(sql):
        inputs = Inputs(Workspace(write(tmp_path, {"sql/catch.sql": sql})))
        return inputs.warehouse_stamp.inputs, changes.snapshot(inputs.workspace, inputs.named_paths)

    write(tmp_path, FILES | {"codend.yml": SETTINGS})
    assert set(marks(PLAIN.format(1))).isdisjoint(marks(PLAIN.format(10)))

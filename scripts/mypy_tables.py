"""A mypy plugin that checks the names of tables and columns in the results folder.

`Results.table("total_catch")` gives a `Table` with that table's columns, and a `Table` refuses a column that it
lacks. Only names that are written out are checked. A method that may change the columns gives a plain data frame.
"""

from collections.abc import Callable, Iterable, Iterator
from difflib import get_close_matches
from functools import cache, partial
from importlib.resources import files
from pathlib import Path

import yaml
from mypy.nodes import Expression, ListExpr, StrExpr, TupleExpr
from mypy.plugin import AnalyzeTypeContext, FunctionContext, MethodContext, Plugin, ReportConfigContext
from mypy.types import AnyType, Instance, LiteralType, Type, TypedDictType, TypeOfAny, get_proper_type

from codend.analysis.schema.catalogue import table_types
from codend.analysis.schema.fishery import BLANKED_MARTS, NEVER_SHOWN

TABLE = "codend.analysis.schema.tables.Table"
READERS = ("codend.reports.results.Results.table", "codend.analysis.management.archive_comparison.Folder.table")
GROUPS_OF = "codend.reports.results.groups_of"
# For each method, the parameters that name columns. None is the first, whatever it is called.
NAMING_COLUMNS: dict[str, tuple[str | None, ...]] = {
    "__getitem__": (None,),
    "drop": ("columns",),
    "drop_duplicates": ("subset",),
    "dropna": ("subset",),
    "groupby": ("by",),
    "pivot": ("index", "columns", "values"),
    "pivot_table": ("index", "columns", "values"),
    "set_index": ("keys",),
    "sort_values": ("by",),
}
ADDING_NO_COLUMNS = {*NAMING_COLUMNS, "astype", "copy", "fillna", "head", "query", "sort_index", "tail"} - {
    "pivot",
    "pivot_table",
}

Columns = dict[str, bool]  # whether each is always there
LATER_COLUMNS = {"time_of_year"}  # of marts; results stored by earlier releases lack them


def mart_descriptions() -> Iterator[dict]:
    for path in sorted(Path(str(files("codend.dbt_project"))).glob("models/marts/*/*.yml")):
        yield from yaml.load(path.read_text("utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))["models"]


def published_columns(mart: dict) -> dict[str, str]:
    """What each column of a mart's CSV file means."""
    columns = {column["name"]: column["description"] for column in mart["columns"]}
    if mart["name"] in BLANKED_MARTS:
        columns["withheld"] = "Whether the row's figures are withheld as confidential."
    return {name: meaning for name, meaning in columns.items() if name not in ("stock", *NEVER_SHOWN)}


@cache
def known_tables() -> dict[str, Columns]:
    tables = {
        mart["name"]: {name: name not in LATER_COLUMNS for name in published_columns(mart)}
        for mart in mart_descriptions()
    }
    for name, row in table_types().items():
        tables[name] = {column: column in row.__required_keys__ for column in row.__annotations__}
    return tables


def _row_type(columns: Columns, fallback: Instance) -> TypedDictType:
    """Its values are Any, so that it fits the table's own TypedDict."""
    items: dict[str, Type] = dict.fromkeys(columns, AnyType(TypeOfAny.special_form))
    return TypedDictType(items, {name for name, is_required in columns.items() if is_required}, set(), fallback)


def _unknown(kind: str, name: str, known: Iterable[str]) -> str:
    near = get_close_matches(name, list(known), 1)
    return f'There is no {kind} "{name}"' + (f'; did you mean "{near[0]}"?' if near else "")


def _written_names(argument: Expression) -> list[str]:
    items = argument.items if isinstance(argument, ListExpr | TupleExpr) else [argument]
    return [item.value for item in items if isinstance(item, StrExpr)]


def _keywords(call: MethodContext) -> list[str]:
    """The names that went to the method's last parameter, which takes any keyword."""
    return [name for name in call.arg_names[-1] if name]


def _check(call: MethodContext | FunctionContext, names: Iterable[str], columns: Iterable[str]) -> None:
    for name in names:
        if name not in columns:
            call.api.fail(_unknown("column", name, columns), call.context)


def _table_by_name(context: AnalyzeTypeContext) -> Type:
    """Reads the annotation `Table[Literal["name"]]`."""
    if len(context.type.args) != 1:
        context.api.fail("Table takes the type of its rows, or its name", context.context)
        return AnyType(TypeOfAny.from_error)
    row = context.api.analyze_type(context.type.args[0])
    if isinstance(literal := get_proper_type(row), LiteralType):
        if (name := str(literal.value)) not in known_tables():
            context.api.fail(_unknown("table", name, known_tables()), context.context)
            return AnyType(TypeOfAny.from_error)
        row = _row_type(known_tables()[name], context.api.named_type("typing._TypedDict", []))
    return context.api.named_type(TABLE, [row])


def _read_table(call: MethodContext) -> Type:
    table = get_proper_type(call.default_return_type)
    names = _written_names(call.args[0][0]) if call.args[0] else []
    if not names or not isinstance(table, Instance) or table.type.fullname != TABLE:
        return table
    if names[0] not in known_tables():
        call.api.fail(_unknown("table", names[0], known_tables()), call.context)
        return table
    columns = known_tables()[names[0]]
    if len(call.args) > 1:
        _check(call, _keywords(call), columns)
    return table.copy_modified(args=[_row_type(columns, call.api.named_generic_type("typing._TypedDict", []))])


def _use_table(method: str, call: MethodContext) -> Type:
    table, result = get_proper_type(call.type), get_proper_type(call.default_return_type)
    row = get_proper_type(table.args[0]) if isinstance(table, Instance) else None
    if not isinstance(row, TypedDictType):
        return result
    wanted = NAMING_COLUMNS.get(method, ())
    for position, (parameter, arguments) in enumerate(zip(call.callee_arg_names, call.args, strict=True)):
        if (parameter and parameter in wanted) or (position == 0 and None in wanted):
            _check(call, [name for argument in arguments for name in _written_names(argument)], row.items)
    if not isinstance(result, Instance) or result.type.fullname != TABLE or method in ADDING_NO_COLUMNS:
        return result
    if method == "assign" and all(call.arg_names[-1]):
        columns = dict.fromkeys(_keywords(call), True) | {name: name in row.required_keys for name in row.items}
        return result.copy_modified(args=[_row_type(columns, call.api.named_generic_type("typing._TypedDict", []))])
    return result.type.bases[0]


def _group_table(call: FunctionContext) -> Type:
    table = get_proper_type(call.arg_types[0][0])
    if isinstance(table, Instance) and table.args and isinstance(row := get_proper_type(table.args[0]), TypedDictType):
        _check(call, [name for argument in call.args[1] for name in _written_names(argument)], row.items)
    return call.default_return_type


class TablesPlugin(Plugin):
    def get_function_hook(self, fullname: str) -> Callable[[FunctionContext], Type] | None:
        return _group_table if fullname == GROUPS_OF else None

    def get_type_analyze_hook(self, fullname: str) -> Callable[[AnalyzeTypeContext], Type] | None:
        return _table_by_name if fullname == TABLE else None

    def get_method_hook(self, fullname: str) -> Callable[[MethodContext], Type] | None:
        if fullname in READERS:
            return _read_table
        owner, _, method = fullname.rpartition(".")
        return partial(_use_table, method) if owner == TABLE else None

    def report_config_data(self, ctx: ReportConfigContext) -> object:
        """Has mypy check our modules again when a table changes."""
        return known_tables() if ctx.id.startswith("codend.") else None


def plugin(version: str) -> type[Plugin]:
    return TablesPlugin

"""Files that list every tow for each species asked for, with zeros where it was not caught."""

from .survdat import FEW_SPECIES

IS_ZERO = "coalesce(weight_kg, 0) = 0 and number = 0"


def _rows_from(layout: str, table: str) -> str:
    return f"(from raw.{table} where source_file in (select source_file from {layout}))"


def years_not_pulled(layout: str) -> str:
    """SQL for unknown catches. In a year that only another species' file covers, having no row is not a zero."""
    return f"""
        with tows as {_rows_from(layout, "survey_tows")},
        listed as (
            select survey, species, year, bool_or({IS_ZERO}) as has_zeros
            from {_rows_from(layout, "survey_catch")} inner join tows using (survey, tow_id) group by all
        )
        select source_file, source_row, survey, tow_id, species, '0' as sex
        from tows
        inner join (select distinct survey, species from listed where has_zeros) as pulled using (survey)
        anti join listed using (survey, species, year)
        anti join raw.survey_catch using (survey, tow_id, species)
        order by source_file, source_row, species"""


def lacks_zeros(layout: str) -> str:
    """SQL that finds the surveys whose tows are known only from the catches of a few species."""
    return f"""
        select min(source_file), null, 'no tow of survey ' || survey || ' has a catch of 0. If the tows that caught '
            || 'none of its species are missing, an index is too high. Pull the file with its zeros.'
        from {_rows_from(layout, "survey_catch")} group by survey
        having count(*) filter ({IS_ZERO}) = 0 and count(distinct species) < {FEW_SPECIES}"""

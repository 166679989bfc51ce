{#
    Which stock's estimates use each bad cell. These are macros and not a model, because dbt would skip a model
    whenever the loss of the cell failed another test, and that test would then hide the cause.
#}

{# The bad cells, each with the file of the first stock that uses it, and whether it is refused. #}
{% macro judged_cells() -%}
with cells as (
    select * from {{ ref('stg_bad_cells') }}
    where not is_superseded
),

uses as (
    {{ survey_cell_uses() }}
    union all
    {{ fishery_cell_uses() }}
),

users as (
    select uses.source_file, uses.source_row, uses.input_table, uses.column_name, min(stocks.source_file) as stock_file
    from uses
    inner join {{ ref('stg_stocks') }} as stocks on uses.stock = stocks.stock
    group by uses.source_file, uses.source_row, uses.input_table, uses.column_name
),

judged as (
    select
        every_cell.*,
        users.stock_file,
        -- Until a stock names a species, nothing says which rows will count, and so all do.
        users.stock_file is not null or (
            not every_cell.is_superseded
            and every_cell.column_name not in ('date', 'lat', 'lon', 'depth_m', 'bottom_temp_c', 'salinity')
            and (select count(*) from {{ ref('stg_species_codes') }}) + (select count(*) from {{ ref('stg_indices') }}) = 0
        ) as is_refused
    from {{ ref('stg_bad_cells') }} as every_cell
    left join users
        on
            every_cell.source_file = users.source_file and every_cell.source_row = users.source_row
            and every_cell.input_table = users.input_table and every_cell.column_name = users.column_name
)
{%- endmacro %}

{% macro cell_used_by(stock) -%}
    select cells.source_file, cells.source_row, cells.input_table, cells.column_name, {{ stock }} as stock
    from cells
{%- endmacro %}

{% macro survey_cell_uses() -%}
    -- The cells of the tows of an index.
    {{ cell_used_by('indices.stock') }}
    inner join {{ ref('int_frame_tows') }} as tows on cells.survey = tows.survey and cells.tow_id = tows.tow_id
    inner join {{ ref('stg_indices') }} as indices on tows.frame_id = indices.frame_id
    left join {{ source('raw', 'habitat_variables') }} as habitat
        on indices.index_id = habitat.index_id and cells.column_name = habitat.column_name
    left join {{ source('raw', 'indicator_settings') }} as indicators
        on indices.stock = indicators.stock and lower(indices.index_name) = lower(indicators.index_name)
    left join {{ source('raw', 'fisheries') }} as fisheries on indices.stock = fisheries.stock
    left join {{ source('raw', 'depth_splits') }} as by_depth on indices.stock = by_depth.stock
    left join {{ source('raw', 'length_splits') }} as by_length on indices.stock = by_length.stock
    left join (select distinct index_id from {{ source('raw', 'habitat_classes') }}) as size_classes
        on indices.index_id = size_classes.index_id
    left join (select distinct survey, species from {{ ref('stg_calibrations') }} where length_cm is not null) as factors
        on indices.calibrate and cells.survey = factors.survey and indices.species = factors.species
    where case cells.input_table
        when 'survey_tows' then habitat.index_id is not null or case cells.column_name
            when 'effort' then true
            when 'bottom_temp_c' then indices.of_predator or indicators.stock is not null
            when 'depth_m' then indices.has_distribution or by_depth.stock is not null
            when 'date' then indices.in_biology
            else cells.column_name in ('lat', 'lon') and indices.has_distribution
        end
        when 'survey_catch' then cells.species in (indices.species, {{ code('fisheries.other_species') }})
        when 'survey_lengths' then cells.species = {{ code('by_length.other_species') }} or (
            cells.species = indices.species and (
                coalesce(indices.length_bin_cm, indices.min_length_cm, indices.below_length_cm) is not null
                or indices.fill_zero_weights or by_length.stock is not null
                or size_classes.index_id is not null or factors.species is not null
            )
        )
        when 'specimens'
            then cells.species = indices.species and (indices.in_biology or indices.length_bin_cm is not null)
    end
    union all
    -- The cells that decide whether a tow belongs to an index: its year, and the position that gives its stratum.
    {{ cell_used_by('indices.stock') }}
    inner join {{ ref('stg_survey_tows') }} as tows on cells.survey = tows.survey and cells.tow_id = tows.tow_id
    inner join {{ ref('stg_frames') }} as frames on tows.survey = frames.survey and tows.season = frames.season
    inner join {{ ref('stg_indices') }} as indices on frames.frame_id = indices.frame_id
    where
        cells.input_table = 'survey_tows' and tows.valid and (
            cells.column_name = 'year' or (
                cells.column_name in ('lat', 'depth_m') and (tows.stratum = cells.stratum) is not true
                and tows.year between frames.first_year and frames.last_year
            )
        )
    union all
    -- Look-ups.
    {{ cell_used_by('indices.stock') }}
    inner join {{ ref('stg_frames') }} as frames on cells.survey = frames.survey
    inner join {{ ref('stg_indices') }} as indices on frames.frame_id = indices.frame_id
    left join {{ ref('stg_frame_strata') }} as entries on frames.frame_id = entries.frame_id
    where case cells.input_table
        when 'survey_strata' then entries.entry is null or {{ entry_names('entries', 'cells.stratum') }}
        when 'calibrations' then cells.species = indices.species and indices.calibrate
        when 'length_weight' then cells.species = indices.species
    end
    union all
    -- Every predator is screened, whether or not the stock file names it.
    {{ cell_used_by('seasons.stock') }}
    inner join {{ ref('int_frame_tows') }} as tows on cells.survey = tows.survey and cells.tow_id = tows.tow_id
    inner join {{ source('raw', 'consumption_seasons') }} as seasons on tows.frame_id = seasons.frame_id
    left join {{ ref('stg_species_codes') }} as prey
        on seasons.stock = prey.stock and cells.species = prey.species and prey.source = 'stomachs'
    left join (select distinct survey, predator from {{ ref('stg_stomachs') }}) as sampled
        on cells.survey = sampled.survey and cells.species = sampled.predator
    where case cells.input_table
        when 'stomachs' then cells.column_name <> 'prey_length_cm' or prey.species is not null
        when 'survey_catch' then cells.column_name = 'number' and sampled.predator is not null
    end
{%- endmacro %}

{# Discards are raised to the landings of all species, and a trip's days are shared among all its rows by weight. #}
{% macro fishery_cell_uses() -%}
    select source_file, source_row, input_table, column_name, stock
    from (
        select
            cells.*,
            fisheries.stock,
            areas.stock is not null or not fisheries.has_areas as in_area,
            codes.role in ('own', 'other') as of_stock,
            codes.role = 'target' or discards.denominator = 'kept_all' as is_denominator,
            discards.stock is not null as has_discards,
            discards.stock is not null
            and (cells.year is null or cells.year between
                discards.first_year - coalesce(calendars.year_offset, 0)
                and discards.last_year + coalesce(1 - calendars.year_offset, 0)
            ) as raises_discards,
            discards.denominator = 'days_fished' as raises_by_days,
            discards.filters_trips,
            fisheries.needs_days,
            by_depth.stock is not null as splits_by_depth,
            compositions.stock is not null or comparisons.stock is not null as has_composition
        from cells
        cross join {{ source('raw', 'fisheries') }} as fisheries
        left join {{ ref('stg_fishery_entries') }} as areas
            on fisheries.stock = areas.stock and areas.list = 'areas' and {{ entry_names('areas', 'cells.area') }}
        left join {{ ref('stg_species_codes') }} as codes
            on
                fisheries.stock = codes.stock and cells.species = codes.species
                and (
                    (codes.source = 'landings' and cells.input_table <> 'observer_catch')
                    or (codes.source = 'observer' and cells.input_table <> 'landings')
                )
        left join {{ source('raw', 'discard_settings') }} as discards on fisheries.stock = discards.stock
        left join {{ source('raw', 'fishing_years') }} as calendars on fisheries.stock = calendars.stock
        left join {{ source('raw', 'depth_splits') }} as by_depth on fisheries.stock = by_depth.stock
        left join {{ source('raw', 'half_years') }} as compositions on fisheries.stock = compositions.stock
        left join {{ source('raw', 'length_comparisons') }} as comparisons on fisheries.stock = comparisons.stock
        where cells.input_table in ('landings', 'observer_catch', 'fishery_lengths')
    ) as offered
    where case
        when input_table = 'fishery_lengths'
            then in_area and of_stock and has_composition and (column_name <> 'mesh_in' or has_discards)
        when column_name = 'depth_m' then in_area and of_stock and splits_by_depth
        when input_table = 'landings' then case column_name
            when 'days_fished' then needs_days
            when 'mesh_in' then in_area and raises_discards
            when 'month' then in_area and (of_stock or raises_discards)
            else needs_days or (in_area and (of_stock or raises_discards))
        end
        when raises_by_days then in_area or column_name not in ('month', 'mesh_in')
        else in_area and has_discards and case column_name
            when 'days_fished' then false
            when 'kept_kg' then is_denominator or (of_stock and filters_trips)
            when 'discarded_kg' then of_stock
            else true
        end
    end
{%- endmacro %}

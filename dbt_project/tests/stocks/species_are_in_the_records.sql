-- No match is more often a wrong code than no catch.
{{ config(severity='warn') }}

with unmatched as (
    select
        stock,
        'landings in its areas have' as records,
        'landings' as source
    from {{ source('raw', 'fisheries') }}
    where
        exists (select 1 from {{ ref('stg_landings') }})
        and stock not in (select landed.stock from {{ ref('landings') }} as landed)
    union all
    select
        stock,
        'observed discards in its areas have' as records,
        'observer' as source
    from {{ source('raw', 'discard_settings') }}
    where
        stock not in (
            select trips.stock from {{ ref('int_observed_trips') }} as trips
            where trips.mixed_kg > 0
        )
    union all
    select
        stock,
        'prey in its strata have' as records,
        'stomachs' as source
    from {{ source('raw', 'consumption_settings') }}
    where stock not in (select eaters.stock from {{ ref('predator_screening') }} as eaters)
),

with_codes as (
    select
        stock,
        source,
        unmatched.records,
        {{ listed('codes.species') }} as code_list
    from unmatched
    inner join {{ ref('stg_species_codes') }} as codes using (stock, source)
    where codes.role = 'own'
    group by all
)

select {{ finding("no {records} the species code {code_list}. If those records use another, give it as
    species_codes.{source}.", row='null', stock='stock') }}
from with_codes
inner join {{ ref('stg_stocks') }} using (stock)

-- One row per stock, index and year: tow positions weighted by the biomass that each tow stands for.
with tows as (
    select
        catches.*,
        catches.weight_kg * catches.area_nmi2 / nullif(
            count(catches.weight_kg) over (partition by stock, index_name, catches.year, catches.stratum), 0
        ) as biomass,
        -- Longitudes are measured from the survey's own, so that one across the date line averages correctly.
        min(catches.lon) over (partition by stock, index_name) as origin
    from {{ ref('survey_tow_catch') }} as catches
    inner join {{ ref('stg_indices') }} as indices using (stock, index_name)
    where indices.has_distribution
)

select
    stock,
    index_name,
    year,
    sum(biomass * lat) / nullif(sum(biomass) filter (where lat is not null), 0) as lat,
    sum(biomass * (lon - 360 * round((lon - origin) / 360)))
    / nullif(sum(biomass) filter (where lon is not null), 0) as lon,
    sum(biomass * depth_m) / nullif(sum(biomass) filter (where depth_m is not null), 0) as depth_m
from tows
group by stock, index_name, year

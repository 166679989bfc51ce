with shared_strata as (
    select
        indices.source_file,
        indices.index_name,
        regions.stratum,
        {{ listed('regions.region') }} as region_names
    from {{ ref('int_index_regions') }} as regions
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    group by all
    having count(*) > 1
)

select {{ finding("indices.{index_name}.distribution.regions: stratum {stratum} is in {region_names}. Keep it in one.",
    row='null') }}
from shared_strata

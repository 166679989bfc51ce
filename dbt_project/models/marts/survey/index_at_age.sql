-- One row per stock, index, year and age: from lengths and the age-length key, or as supplied.
with from_records as (
    select
        index_id,
        year,
        ages.age,
        sum(lengths.number_per_tow * coalesce(ages.share, 1)) as number_per_tow,
        sum(lengths.kg_per_tow * coalesce(ages.share, 1)) as kg_per_tow,
        sum(lengths.number_per_tow * coalesce(ages.share, 1) * lengths.mean_length_cm) as number_by_length
    from {{ ref('int_length_composition') }} as lengths
    left join {{ ref('int_age_length_keys') }} as ages using (index_id, year, length_cm)
    group by index_id, year, ages.age
)

select
    indices.stock,
    indices.index_name,
    from_records.year,
    from_records.age,
    coalesce(from_records.age = settings.plus_age, false) as is_plus_group,
    from_records.number_per_tow,
    from_records.kg_per_tow,
    from_records.kg_per_tow / nullif(from_records.number_per_tow, 0) as weight_kg,
    from_records.number_by_length / nullif(from_records.number_per_tow, 0) as length_cm,
    from_records.number_per_tow * coverage.area_nmi2 / indices.swept_area_nmi2 as abundance,
    from_records.kg_per_tow * coverage.area_nmi2 / indices.swept_area_nmi2 / 1000 as biomass_mt
from from_records
inner join {{ source('raw', 'age_settings') }} as settings on from_records.index_id = settings.index_id
inner join {{ ref('stg_indices') }} as indices on from_records.index_id = indices.index_id
inner join {{ ref('int_frame_coverage') }} as coverage
    on indices.frame_id = coverage.frame_id and from_records.year = coverage.year
union all
select
    stock,
    index_name,
    year,
    age,
    age = max(age) over (partition by stock, index_name) as is_plus_group,
    number_per_tow,
    number_per_tow * weight_kg as kg_per_tow,
    weight_kg,
    null::double as length_cm,
    null::double as abundance,
    null::double as biomass_mt
from {{ ref('stg_index_at_age') }}

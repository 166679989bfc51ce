with wholes as (
    select
        parts.source_file,
        parts.index_name,
        parts.whole_name,
        parts.min_age,
        parts.max_age,
        count(ages.age) as ages,
        min(ages.age) filter (where ages.is_plus_group) as plus_age
    from {{ source('raw', 'index_parts') }} as parts
    left join {{ ref('index_at_age') }} as ages
        on parts.stock = ages.stock and lower(parts.whole_name) = lower(ages.index_name)
    group by parts.source_file, parts.index_name, parts.whole_name, parts.min_age, parts.max_age
)

select {{ finding("indices.{index_name}.part_of: index {whole_name} has no numbers at age. Set ages on it and give it
    specimens, or supply index_at_age.", row='null') }}
from wholes
where ages = 0
union all
select {{ finding("indices.{index_name} cuts into the plus group of index {whole_name}, at age {plus_age}. Keep max_age
    below that age, and min_age at or below it.", row='null') }}
from wholes
where min_age > plus_age or max_age >= plus_age

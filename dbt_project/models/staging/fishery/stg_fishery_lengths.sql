select
    source_file,
    source_row,
    {{ id('sample_id') }} as sample_id,
    year,
    month,
    coalesce(nullif({{ code('area') }}, '0'), 'unknown') as area,
    coalesce({{ code('gear') }}, 'unknown') as gear,
    {{ code('species') }} as species,
    case
        when lower(disposition) in ('landed', 'landings', 'kept', 'k') then 'landings'
        when lower(disposition) in ('discarded', 'discards', 'discard', 'd') then 'discards'
        else disposition
    end as component,
    coalesce({{ code('market_category') }}, 'unknown') as market_category,
    {{ mesh(sound('fishery_lengths', 'mesh_in')) }} as mesh_in,
    lower(sampled_at) as sampled_at,
    round(length_cm, 6) as length_cm,
    number
from {{ source('raw', 'fishery_lengths') }}
where {{ is_whole_row('fishery_lengths') }}

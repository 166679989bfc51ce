select
    index_id,
    stock,
    {{ code('predator') }} as predator,
    size_class,
    {{ season('season') }} as season,
    min_length_cm,
    below_length_cm,
    alpha,
    beta,
    gamma,
    catchability,
    is_supplied
from {{ source('raw', 'predator_classes') }}

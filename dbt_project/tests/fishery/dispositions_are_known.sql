select {{ finding("disposition {component} is neither landed nor discarded.") }}
from {{ ref('stg_fishery_lengths') }}
where component not in ('landings', 'discards')

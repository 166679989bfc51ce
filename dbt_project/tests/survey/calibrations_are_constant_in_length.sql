select {{ finding("an index cannot be calibrated at length. Give one factor for all lengths.") }}
from {{ ref('stg_calibrations') }}
where length_cm is not null

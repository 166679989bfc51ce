select
    stock,
    source_file
from {{ source('raw', 'stocks') }}

-- One row per index, year, length class in the catch, and age.
{{ age_length_keys(
    "(select index_id, year, length_cm from " ~ ref('int_length_composition') ~ " where length_cm is not null)"
) }}

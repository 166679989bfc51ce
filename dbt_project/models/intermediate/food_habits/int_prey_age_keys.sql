-- One row per index, year, length class of the prey, and age.
{{ age_length_keys(
    "(select distinct index_id, year, length_cm from " ~ ref('int_consumed_lengths') ~ ")",
    ref('int_prey_key_fish'),
    ref('int_prey_key_years')
) }}

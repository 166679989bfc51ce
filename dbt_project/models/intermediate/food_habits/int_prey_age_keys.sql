-- One row per index, year, length class of the prey, and age.
{{ age_length_keys("(select distinct index_id, year, length_cm from " ~ ref('int_consumed_lengths') ~ ")") }}

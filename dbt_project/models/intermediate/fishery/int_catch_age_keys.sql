-- One row per index, year, length class in the fishery's catch, and age.
{{ age_length_keys("(select distinct index_id, year, length_cm from " ~ ref('int_catch_lengths') ~ ")") }}

-- One row per index, year, length class of the prey, age and sampling unit: its influence on the age's share.
{{ key_influences(ref('int_prey_age_keys'), ref('int_prey_key_fish'), ref('int_prey_key_years')) }}

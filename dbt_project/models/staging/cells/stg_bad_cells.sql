-- Staging makes these cells missing. Each has the keys of its row, which tell whether an estimate uses it.
{% set surveyed = {'survey': 'lower(survey)'} %}
{% set of_species = dict(surveyed, species=code('species')) %}
{% set caught = dict(of_species, tow_id=id('tow_id')) %}
{% set area = "coalesce(nullif(" ~ code('area') ~ ", '0'), 'unknown')" %}
{% set fished = {'species': code('species'), 'area': area, 'year': sound('landings', 'year')} %}
{% set keys = {
    'survey_strata': dict(surveyed, stratum=code('stratum')),
    'survey_tows': dict(surveyed, tow_id=id('tow_id'), stratum=code('stratum'), is_superseded='valid is false'),
    'survey_catch': caught,
    'survey_lengths': caught,
    'specimens': caught,
    'calibrations': of_species,
    'length_weight': of_species,
    'landings': dict(fished, is_superseded="column_name = 'weight_kg' and live_weight_kg is not null"),
    'observer_catch': fished,
    'fishery_lengths': fished,
    'stomachs': dict(caught, species=code('prey')),
} %}

{% for table in cell_limits() %}
    {{ bad_cells_of(table, keys[table]) }}  -- noqa: LT02
    {% if not loop.last %}
        union all
    {% endif %}
{% endfor %}

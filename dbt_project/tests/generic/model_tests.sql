{# Tests of our own models. A failure is a fault in the SQL, not in the input. #}

{% test one_row_per(model, key) %}
select {{ key | join(', ') }}
from {{ model }}
group by all
having count(*) > 1
{% endtest %}

{% test holds(model, condition) %}
select *
from {{ model }}
where not ({{ condition }})
{% endtest %}

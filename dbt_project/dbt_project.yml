name: codend
profile: codend

flags:
  send_anonymous_usage_stats: false

models:
  codend:
    +materialized: table
    staging:
      +schema: staging
    intermediate:
      +schema: intermediate
    marts:
      +schema: marts

"""The quick path: only the work that a change needs, with the SQL that dbt compiled."""

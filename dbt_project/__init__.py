"""The dbt project: every design-based estimate, in SQL."""

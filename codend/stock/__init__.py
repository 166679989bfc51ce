"""The stock file: the keys of each topic, and the rows that they give dbt."""

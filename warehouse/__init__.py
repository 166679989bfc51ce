"""Reads users' files into typed raw tables, runs dbt and hands out marts."""

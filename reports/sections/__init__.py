"""The sections of a report: each turns results into sentences, tables and figures."""

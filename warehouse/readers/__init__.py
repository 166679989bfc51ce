"""From bytes to typed rows: text, workbooks, R files, Parquet and archives."""

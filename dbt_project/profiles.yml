# codend sets CODEND_WAREHOUSE. Without it, dbt uses the workspace that `make warehouse` built last.
codend:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('CODEND_WAREHOUSE', '../build/workspace/build/warehouse.duckdb') }}"
      threads: 2
      settings:
        autoinstall_known_extensions: false
        memory_limit: "{{ env_var('CODEND_MEMORY', '2GB') }}"
    spark:  # codend starts the session and loads the raw tables into it
      type: spark
      method: session
      host: none
      schema: raw
      threads: 3

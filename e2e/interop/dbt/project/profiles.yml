bakery:
  target: dev
  outputs:
    dev:
      type: duckdb
      path: dev.duckdb
      settings: { TimeZone: UTC }
      config_options: { autoinstall_known_extensions: false }
    prod:
      type: duckdb
      path: prod.duckdb
      schema: live
      config_options: { autoinstall_known_extensions: false }

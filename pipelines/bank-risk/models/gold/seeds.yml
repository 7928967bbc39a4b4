version: 2

seeds:
  - name: dim_banco
    description: The banks that get indicators. Add a row to track another.
    config: { column_types: { id_banco: INTEGER } }
    columns:
      - name: id_banco
        description: The bank's id.
      - name: institucion
        description: Its short name.
        data_tests: [unique]
      - name: contiene
        description: What its name contains in the reports, in lower case and without accents; | separates alternatives.

  - name: dim_moneda
    description: The two currencies.
    config: { column_types: { id_moneda: INTEGER } }
    columns:
      - name: id_moneda
        description: 1 or 2.
      - name: codigo
        description: SOL or USD.
      - name: moneda
        description: MN or ME, as the reports call them.

  - name: dim_indicador
    description: The indicators and their yellow bands. Edit a band and run again to recolour every month.
    config:
      column_types:
        id_indicador: INTEGER
        amarillo_desde: DECIMAL(12,4)
        amarillo_hasta: DECIMAL(12,4)
        amarillo_desde_me: DECIMAL(12,4)
        amarillo_hasta_me: DECIMAL(12,4)
    columns:
      - name: id_indicador
        description: 1 to 7.
      - name: indicador
        description: Its name on the dashboard.
      - name: mejor
        description: Which side of the band is good, higher or lower.
      - name: amarillo_desde
        description: Where the yellow band starts, in percent.
      - name: amarillo_hasta
        description: Where it ends.
      - name: amarillo_desde_me
        description: Where it starts for foreign currency, if that differs.
      - name: amarillo_hasta_me
        description: Where it ends for foreign currency.

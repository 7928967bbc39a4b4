version: 2

models:
  - name: hecho_riesgo
    description: One indicator of one bank, month and currency. One that cannot be worked out has no row.
    data_tests:
      - unique_combination: { columns: [id_banco, id_fecha, id_moneda, id_indicador] }
    columns:
      - name: id_banco
        description: The bank, in dim_banco.
      - name: id_fecha
        description: The month, in dim_fecha.
      - name: id_moneda
        description: 1, except for liquidity in foreign currency, which has 2.
      - name: id_indicador
        description: The indicator, in dim_indicador.
      - name: numerador
        description: The top of the fraction, in thousands.
      - name: denominador
        description: The bottom of the fraction, in thousands.
      - name: valor
        description: The indicator, in percent.
      - name: zona
        description: yellow inside the band, ends included; green on its good side; red on the other.

  - name: hecho_tipo_cambio
    description: The dollar's rate in each month.
    columns:
      - name: id_fecha
        description: The month, in dim_fecha.
        data_tests: [unique]
      - name: id_moneda
        description: Always 2, the dollar.
      - name: tipo_cambio
        description: Soles to the dollar.
      - name: variacion_pct
        description: Change since the month before, in percent; null if that month is missing.

  - name: dim_fecha
    description: Every month that the reports span.
    columns:
      - name: id_fecha
        description: (year - 2016) x 12 + month.
      - name: fecha
        description: First day of the month.
      - name: anio
        description: Year.
      - name: mes
        description: Month, 1 to 12.

version: 2

models:
  - name: stg_sbs_liquidez
    description: One row for each figure in use from report B-2340, and one for each warning about a whole file.
    columns: &figures
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: es_total
        description: Whether this is the total of all banks. Null in a warning about a whole file.
      - name: medida
        description: Which figure it is.
      - name: valor
        description: The number; null if the cell has no value or is not a number.
      - name: cuadra
        description: False if the banks do not add up to the total for this figure; null for a ratio.
      - name: aviso
        description: What is wrong, if anything.

  - name: stg_sbs_depositos
    description: The figures in use and the warnings of report B-2344.
    columns: *figures

  - name: stg_sbs_creditos
    description: The figures in use and the warnings of report B-2315.
    columns: *figures

  - name: stg_sbs_patrimonio
    description: The figures in use and the warnings of report B-2370.
    columns: *figures

  - name: stg_sbs_capital
    description: The figures in use and the warnings of report B-2402.
    columns: *figures

  - name: stg_sbs_indicadores
    description: The figures in use and the warnings of report B-2401.
    columns: *figures

  - name: stg_sbs_balance
    description: The figures in use and the warnings of report B-2201.
    columns: *figures

  - name: stg_tipo_cambio
    description: The exchange rates in use, and the warnings about their files.
    columns:
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.
      - name: fecha
        description: First day of the month.
      - name: valor
        description: Soles to the dollar.
      - name: aviso
        description: What is wrong, if anything.

  - name: sbs_avisos
    description: Every warning about a loaded file that still stands.
    columns:
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.
      - name: aviso
        description: What is wrong, and what was done about it.

  - name: sbs_informes
    description: The months of each report in silver.
    columns:
      - name: informe
        description: The report.
      - name: meses
        description: How many months it has.
      - name: desde
        description: The first of them.
      - name: hasta
        description: The last of them.
      - name: es_muestra
        description: Whether they are synthetic; null if there are none.

  - name: riesgo_calculado
    description: Every indicator, worked out afresh. gold.hecho_riesgo takes what changed.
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

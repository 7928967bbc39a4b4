version: 2

models:
  - name: sbs_liquidez
    description: Liquidity of each bank, month and currency, from report B-2340.
    columns:
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: moneda
        description: MN for soles, ME for foreign currency.
      - name: activos_liquidos
        description: Liquid assets, in thousands of soles (MN) or of dollars (ME).
      - name: pasivos_liquidos
        description: Short-term liabilities, in the same unit.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

  - name: sbs_depositos
    description: Deposits of each bank and month, from report B-2344.
    columns:
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: depositos_totales
        description: Total deposits, in thousands of soles.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

  - name: sbs_creditos
    description: Direct loans of each bank and month, from report B-2315.
    columns:
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: vigentes_corto_plazo
        description: Current short-term loans, in thousands of soles.
      - name: vigentes_largo_plazo
        description: Current long-term loans.
      - name: vigentes
        description: All current loans.
      - name: vencidos
        description: Loans past due.
      - name: cobranza_judicial
        description: Loans in judicial collection.
      - name: atrasados
        description: Past due plus in judicial collection.
      - name: reestructurados
        description: Restructured loans.
      - name: refinanciados
        description: Refinanced loans.
      - name: total_creditos
        description: All direct loans, as the report states them.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

  - name: sbs_patrimonio
    description: Regulatory capital of each bank and month, from report B-2370.
    columns:
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: patrimonio_monto
        description: The total of all tiers, in thousands of soles.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

  - name: sbs_capital
    description: Solvency of each bank and month, from report B-2402.
    columns:
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: activos_ponderados
        description: Total risk-weighted assets, in thousands of soles.
      - name: ratio_capital_global
        description: Regulatory capital over risk-weighted assets, in percent.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

  - name: sbs_indicadores
    description: The regulator's own indicators for each bank and month, from report B-2401.
    columns:
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: indicador
        description: The report's label, trimmed.
      - name: valor
        description: In percent, unless the label names another unit.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

  - name: sbs_balance
    description: Balance sheet totals of each bank, month and currency, from report B-2201.
    columns:
      - name: fecha
        description: First day of the month.
      - name: institucion
        description: The short name of a tracked bank, else the cleaned name.
      - name: moneda
        description: MN, ME or TOTAL. TOTAL is the sum of the other two, so filter before adding up.
      - name: activo_total
        description: Total assets, in thousands of soles.
      - name: pasivo_total
        description: Total liabilities, in thousands of soles.
      - name: patrimonio
        description: Equity, in thousands of soles.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

  - name: tipo_cambio
    description: The central bank's exchange rate for each month.
    columns:
      - name: fecha
        description: First day of the month.
      - name: tipo_cambio
        description: Soles to the dollar.
      - name: _source_file
        description: The file that the row is from. Those under sample/ are synthetic.

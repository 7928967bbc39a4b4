description: Monthly reports of Peru's bank regulator (SBS), turned into seven risk indicators for each bank.

on_file: true

params:
  ignore_files:
    default: []
    description: Files that were loaded by mistake, by their path under inbox/bank-risk. Their figures and warnings go.

# Every source's first rule is tried before any second rule: the report's code, then a keyword, then a title.
# Phrases that other reports also hold come last.
sources:
  sbs_liquidez:
    description: The cells of report B-2340, liquidity ratios.
    keep: cells
    files:
      match:
        - name: '*B-2340*'
        - name: '*liquidez*'
        - content: Ratios de Liquidez

  sbs_depositos:
    description: The cells of report B-2344, deposits by type.
    keep: cells
    files:
      match:
        - name: '*B-2344*'
        - name: '*deposito*'
        - content: Depósitos por Tipo
        - content: Depósitos Totales

  sbs_creditos:
    description: The cells of report B-2315, loans by status.
    keep: cells
    files:
      match:
        - name: '*B-2315*'
        - name: '*credito*'
        - content: Créditos Directos según Situación
        - content: Cobranza Judicial

  sbs_capital:
    description: The cells of report B-2402, the global capital ratio.
    keep: cells
    files:
      match:
        - name: '*B-2402*'
        - name: '*capital*'
        - content: Requerimiento de Patrimonio Efectivo

  sbs_patrimonio:
    description: The cells of report B-2370, regulatory capital.
    keep: cells
    files:
      match:
        - name: '*B-2370*'
        - name: '*patrimonio*'
        - content: Patrimonio Efectivo por Empresa
        - content: Patrimonio Efectivo

  sbs_indicadores:
    description: The cells of report B-2401, the regulator's own indicators.
    keep: cells
    files:
      match:
        - name: '*B-2401*'
        - name: '*indicador*'
        - content: Indicadores Financieros

  sbs_balance:
    description: The cells of report B-2201, balance sheets.
    keep: cells
    files:
      match:
        - name: '*B-2201*'
        - name: '*balance*'
        - content: Balance General

  tipo_cambio:
    description: The cells of the central bank's monthly series of soles to the dollar.
    keep: cells
    files:
      match:
        - name: '*PN01207PM*'
        - name: '*cambio*'
        - content: PN01207PM
        - name: '*BCRP*'
        - content: Tipo de cambio

import { readdirSync, readFileSync } from 'node:fs';
import { sharedPath } from '#support/paths';
import { liquidity, monthEnd, report, withTotal } from './reports.ts';

export const SCOTIABANK = ['Scotiabank Perú', 30, 100, 50, 100];
export const RATES = 'BCRP-PN01207PM-2024-2025.csv';

export const bytes = (...path) => readFileSync(sharedPath('data/bank', ...path));

/** A file of values/ without its header and its column of row numbers. */
export function valuesOf(name) {
  const [, ...lines] = bytes('values', name).toString().trim().split(/\r?\n/);
  return lines.map((line) => {
    const [bank, ...figures] = line.split(',').slice(name.startsWith('B-2315') ? 1 : 0);
    return [bank, ...figures.map(Number)];
  });
}

/** The regulator's own files, and workbooks built from the published values of the other reports. */
export async function dropRealReports(bank) {
  for (const name of readdirSync(sharedPath('data/bank')).filter((entry) => entry !== 'values'))
    bank.write({ [`inbox/bank-risk/${name}`]: bytes(name) });
  bank.write({ [`inbox/bank-risk/${RATES}`]: bytes('values', RATES) });
  const built = {
    'B-2315-di2024': '2024-12',
    'B-2315-no2025': '2025-11',
    'B-2315-di2025': '2025-12',
    'B-2344-en2021': '2021-01',
    'B-2344-di2025': '2025-12',
  };
  for (const [name, month] of Object.entries(built)) {
    const head = [['Empresas', 'Texto desconocido'], [], [], []];
    await bank.drop(`${name}.XLS`, report('Cuadro', month, [...head, ...valuesOf(`${name}.csv`)]));
  }
}

/** Files with odd names, odd layouts and one fault of each kind. */
export async function dropOddReports(bank) {
  const deposits = (rows) => [['Empresas', 'Vista', 'Depósitos Totales'], ...rows];
  const files = {
    'b-2340-en2024 depositos.xls': liquidity('2024-01', [SCOTIABANK]),
    'sbs_liquidez_2024_02.xlsx': liquidity('2024-02', [SCOTIABANK], 'Balance General'),
    'descarga.xlsx': liquidity('2024-03', [SCOTIABANK], 'RATIOS DE LIQUIDEZ por Empresa'),
    'B-2340-my2024.XLS': liquidity('2024-04', [['Scotiabank', 'doce', 100, 'n.d.', '-']]),
    'B-2340-jn2024.XLS': liquidity(null, [SCOTIABANK]),
    'B-2315-jl2024.XLS': report('Cuadro', '2024-07', withTotal([['BCP', 1, 2, 3, 4, 5, 6, 700]])),
    'B-2315-ag2024.XLS': report(
      'Cuadro',
      '2024-08',
      withTotal([
        ['BCP', 50, 40, 0, 0, '-', 10, 100],
        ['Interbank', 50, 40, 0, 0, 'n.a.', 4, 100],
        ['Otro Banco* 2/', 50, 40, 0, 0, 5, 5, 100],
      ]),
    ),
    'B-2344-se2024.XLS': report(
      'Cuadro',
      '2024-09',
      deposits([
        ['BCP', 9, 300],
        ['Otro', 9, 100],
        ['Total Banca Multiple', 9, 500],
      ]),
    ),
    'B-2344-oc2024.XLS': report(
      'Cuadro',
      '2024-10',
      deposits([
        ['BCP', 9, 300],
        ['Otro', 9, '#REF!'],
        ['Total Banca Multiple', 9, 400],
      ]),
    ),
    'B-2402-no2024.XLS': [['Ratio de Capital Global'], ['(En miles de soles)'], [monthEnd('2025-01')]],
    'B-2370-di2022.XLS': report('Patrimonio Efectivo', '2022-12', [
      [null, 'Empresas', 'Total Nivel 1', 'Nivel 2', 'Nivel 3', 'Total'],
      ...withTotal([['B. Continental', 700, 200, 100, 1000]]).map((row) => [null, ...row]),
    ]),
    'B-2370-en2023.XLS': report('Patrimonio Efectivo', '2023-01', [
      ['Empresas', 'Nivel 1', 'Nivel 2', 'Patrimonio Efectivo Total', 'Nivel 1 / Total (%)'],
      ...withTotal([['B. BBVA Perú', 900, 200.5, 1100.5, 81.8]]),
    ]),
    'menu.xlsx': [['Almuerzo', 12]],
  };
  for (const [name, rows] of Object.entries(files)) await bank.drop(name, rows);
  bank.write({
    'inbox/bank-risk/tipo de cambio.csv':
      ',PN01207PM\n,Promedio\nEne16,3.2\nSet.2016,3.4\nOct16,3.57\nNov16,n.d.\nDic16,x\n',
  });
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { dropOddReports, SCOTIABANK } from './inputs.ts';
import { liquidity } from './reports.ts';
import { openBank } from './workspace.ts';

vi.setConfig({ testTimeout: 60_000 });

const ZONES = 'select id_banco, id_fecha, id_moneda, valor, zona from gold.hecho_riesgo order by all';

test('the sample fills every indicator, and leaves when a real file loads', async () => {
  const bank = await openBank({ sample: true });
  expect(await bank.build()).toEqual([]);
  // Six banks, fourteen months, and seven indicators of which one has two currencies.
  expect(
    await bank.values('select count(*), count(distinct zona) from gold.hecho_riesgo where id_fecha > 106'),
  ).toEqual([[6 * 14 * 8, 3]]);
  expect(
    await bank.values(`select distinct left(value, 9) from bronze.sbs_balance where row_number = 1`),
  ).toEqual([['SYNTHETIC']]);

  await bank.drop('B-2340-en2016.XLS', liquidity('2016-01', [SCOTIABANK]));
  expect(await bank.build()).toEqual([]);
  expect(await bank.values(ZONES)).toEqual([
    [1, 1, 1, 30, 'green'],
    [1, 1, 2, 50, 'green'],
  ]);
  expect(await bank.values('select distinct fecha from silver.sbs_liquidez')).toEqual([['2016-01-01']]);
  expect(await bank.values('from gold.hecho_tipo_cambio')).toEqual([]);
});

test('from an empty inbox: a corrected file replaces its month, and the seed sets the zones', async () => {
  const bank = await openBank();
  await bank.build();
  expect(await bank.values(ZONES)).toEqual([]);

  await bank.drop('B-2340-di2015.XLS', liquidity('2015-12', [['MIBANCO*', 7.99, 100, 25.01, 100]]));
  await bank.drop('B-2340-ma2025.XLS', liquidity('2025-03', [SCOTIABANK, ['Interbank', 1, 2, 3, 4]]));
  await bank.build();
  await bank.drop('a/liquidez corregida.xlsx', liquidity('2025-03', [['Scotiabank\n1/', 12, 100, 20, 100]]));
  await bank.build();
  expect(await bank.values(ZONES)).toEqual([
    [1, 111, 1, 12, 'yellow'],
    [1, 111, 2, 20, 'yellow'],
    [6, 0, 1, 7.99, 'red'],
    [6, 0, 2, 25.01, 'green'],
  ]);
  expect(await bank.values('from gold.dim_fecha where id_fecha = 0')).toEqual([[0, '2015-12-01', 2015, 12]]);

  const seed = 'pipelines/bank-risk/seeds/gold/dim_indicador.csv';
  bank.write({ [seed]: readFileSync(join(bank.root, seed), 'utf8').replace('8,12,20,25', '7,11.5,21,26') });
  await bank.build();
  expect((await bank.values(ZONES)).map((row) => row[4])).toEqual(['green', 'red', 'yellow', 'yellow']);
});

test('files are routed by code, keyword or title, and a faulty one is named and holds back no other', async () => {
  const bank = await openBank();
  await dropOddReports(bank);

  expect((await bank.build()).toSorted()).toEqual(
    [
      /^B-2315-jl2024.XLS: The layout is not that of report B-2315/,
      /^B-2340-jn2024.XLS: There is no period/,
      /^B-2340-my2024.XLS: Cell B7 \(Scotiabank, activos_MN\) .* "doce"/,
      /^B-2340-my2024.XLS: The name says 2024-05 but the sheet says 2024-04/,
      /^B-2344-oc2024.XLS: Cell C7 /,
      /^B-2344-oc2024.XLS: In 2024-10 the banks add up to 300/,
      /^B-2344-se2024.XLS: .* add up to 400.000 .* total row says 500.000/,
      /^B-2402-no2024.XLS: There is no period/,
      /^menu.xlsx: Unrouted/,
      /^tipo de cambio.csv: Cell B7 should be a rate/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(
    await bank.values(
      'select id_indicador, id_banco, id_fecha, valor from gold.hecho_riesgo where id_moneda = 1 order by all',
    ),
  ).toEqual([
    [3, 2, 104, 10],
    [5, 1, 97, 30],
    [5, 1, 98, 30],
    [5, 1, 99, 30],
    [7, 2, 105, 75],
  ]);
  expect(await bank.values('select institucion, atrasados from silver.sbs_creditos order by all')).toEqual([
    ['BCP', 10],
    ['Interbank', null],
    ['Otro Banco', 10],
  ]);
  expect(
    await bank.values(
      'select institucion, patrimonio_monto, typeof(patrimonio_monto) from silver.sbs_patrimonio order by fecha',
    ),
  ).toEqual([
    ['BBVA', 1000, 'DECIMAL(18,3)'],
    ['BBVA', 1100.5, 'DECIMAL(18,3)'],
  ]);
  expect(
    await bank.values('select id_fecha, tipo_cambio, variacion_pct from gold.hecho_tipo_cambio order by 1'),
  ).toEqual([
    [1, 3.2, null],
    [9, 3.4, null],
    [10, 3.57, expect.closeTo(5, 9)],
  ]);

  await bank.drop('B-2340-my2024.XLS', liquidity('2024-05', [SCOTIABANK]));
  await bank.drop('liquidez junio.xlsx', liquidity('2024-06', [SCOTIABANK]));
  const warnings = await bank.build({ params: { ignore_files: ['B-2315-jl2024.XLS'] } });
  expect(warnings.filter((warning) => /^B-23(15|40)/.test(warning))).toEqual([]);
  expect(
    (await bank.values('select distinct month(fecha) from silver.sbs_liquidez order by 1')).flat(),
  ).toEqual([1, 2, 3, 5, 6]);
});

import { read, utils } from '@e965/xlsx';
import { describe, expect, test } from 'vitest';
import { hasSharedData } from '#support/paths';
import { bytes, dropRealReports, RATES, valuesOf } from './inputs.ts';
import { openBank } from './workspace.ts';

const BANKS = [/scotiabank/i, /de crédito/i, /bbva/i, /interbank/i, /interamericano/i, /mibanco/i];

/** A workbook as SheetJS reads it, by position from A1. */
function gridOf(name) {
  const [sheet] = Object.values(read(bytes(name)).Sheets);
  return utils.sheet_to_json<(string | number)[]>(sheet, { header: 1, range: 0, defval: '' });
}

/** Every indicator that the files allow, by `bank month currency indicator`, from fixed positions. */
function reference() {
  const expected = {};
  const rates = Object.fromEntries(valuesOf(RATES));
  const balance = gridOf('B-2201-di2024.xlsx');
  const [liquidity, capital] = [gridOf('B-2340-jn2026.XLS'), gridOf('B-2402-jn2026.XLS')];
  for (const [index, name] of BANKS.entries()) {
    const of = (rows) => rows.find(([bank]) => name.test(bank));
    const set = (month, indicator, ratio, currency = 1) => {
      expected[`${index + 1} ${month} ${currency} ${indicator}`] = expect.closeTo(100 * ratio, 5);
    };
    const loans = (month) => of(valuesOf(`B-2315-${month}.csv`));
    set('2025-12', 1, loans('di2025')[7] / of(valuesOf('B-2344-di2025.csv'))[7]);
    set('2026-06', 2, of(capital)[12] / 100);
    for (const [month, code] of Object.entries({
      '2024-12': 'di2024',
      '2025-11': 'no2025',
      '2025-12': 'di2025',
    }))
      set(month, 3, (loans(code)[5] + loans(code)[6]) / loans(code)[7]);
    set('2025-12', 4, loans('di2025')[7] / loans('di2024')[7] - 1);
    set('2026-06', 5, of(liquidity)[1] / of(liquidity)[2]);
    set('2026-06', 5, of(liquidity)[5] / of(liquidity)[6], 2);
    const mn = balance[5].findIndex((cell) => name.test(String(cell)));
    const position =
      (Number(balance[58][mn + 1]) - Number(balance[123][mn + 1])) / Number(balance[125][mn + 2]);
    set('2024-12', 6, Math.abs(position * (rates['Dic.2024'] / rates['Nov.2024'] - 1)));
    for (const [month, code] of Object.entries({ '2021-01': 'en2021', '2025-12': 'di2025' })) {
      const deposits = valuesOf(`B-2344-${code}.csv`);
      set(month, 7, of(deposits)[7] / deposits[deposits.length - 1][7]);
    }
  }
  return expected;
}

describe.skipIf(!hasSharedData())('the real reports', () => {
  test('give the published figures, and all seven indicators of a separate calculation', async () => {
    const bank = await openBank();
    await dropRealReports(bank);
    expect(await bank.build()).toEqual([]);

    const found = Object.fromEntries(
      await bank.values(`
        select concat_ws(' ', id_banco, strftime(fecha, '%Y-%m'), id_moneda, id_indicador), valor
        from gold.hecho_riesgo join gold.dim_fecha using (id_fecha)`),
    );
    expect(found).toEqual(reference());
    expect(found).toMatchObject({
      '1 2025-12 1 1': expect.closeTo(104.2421, 4),
      '2 2025-12 1 1': expect.closeTo(86.3572, 4),
      '1 2025-12 1 3': expect.closeTo(3.9376, 4),
      '2 2025-12 1 3': expect.closeTo(3.1374, 4),
      '1 2025-12 1 4': expect.closeTo(-1.0134, 4),
      '2 2025-12 1 4': expect.closeTo(3.9261, 4),
      '1 2025-12 1 7': expect.closeTo(11.8319, 4),
      '2 2025-12 1 7': expect.closeTo(36.4702, 4),
      '1 2026-06 1 5': expect.closeTo(27.36, 2),
      '2 2026-06 1 5': expect.closeTo(28.78, 2),
      '1 2026-06 2 5': expect.closeTo(63.56, 2),
      '1 2026-06 1 2': expect.closeTo(17.0449, 4),
    });
    expect(
      await bank.values(`
        select fecha, round(valor, 2) from silver.sbs_indicadores
        where institucion = 'Scotiabank' and indicador = 'Créditos Atrasados (criterio SBS)* / Créditos Directos'
          and fecha in ('2016-04-01', '2023-12-01') order by fecha`),
    ).toEqual([
      ['2016-04-01', 3.23],
      ['2023-12-01', 4.52],
    ]);
    expect(
      await bank.values(`
        select institucion, case institucion when 'BCP' then activo_total else patrimonio end from silver.sbs_balance
        where fecha = '2023-12-01' and moneda = 'TOTAL' and institucion in ('BCP', 'Scotiabank') order by 1`),
    ).toEqual([
      // Without foreign branches: cell L59.
      ['BCP', 178267195.422],
      ['Scotiabank', 11582530.714],
    ]);

    const counts = (table) =>
      bank.values(`select count(distinct institucion) from silver.${table} group by fecha order by fecha`);
    expect((await counts('sbs_indicadores')).flat()).toEqual([17, 16, 15, 17, 17]);
    expect((await counts('sbs_balance')).flat()).toEqual([17, 17]);
    expect((await counts('sbs_liquidez')).flat()).toEqual([20]);
    expect((await counts('sbs_capital')).flat()).toEqual([20]);
  }, 60_000);
});

import { it } from 'vitest';
import { hasSharedData } from '#support/paths';
import { dropOddReports, dropRealReports, SCOTIABANK } from '../../pipelines/bank-risk/inputs.ts';
import { liquidity } from '../../pipelines/bank-risk/reports.ts';
import { openBank } from '../../pipelines/bank-risk/workspace.ts';
import { expectEnginesAgree, inboxFiles } from './both-engines.ts';

/** Each is a double that the model casts to a decimal. */
const ROUNDED = Object.fromEntries(
  ['staging.riesgo_calculado', 'gold.hecho_riesgo'].flatMap((table) => [
    [`${table}.valor`, 6],
    [`${table}.numerador`, 3],
  ]),
);

const REPORTS = ['balance', 'capital', 'creditos', 'depositos', 'indicadores', 'liquidez', 'patrimonio'];

it.skipIf(!hasSharedData())(
  'bank-risk is the same on both engines, and each continues the other',
  async () => {
    const [first, later] = [await openBank(), await openBank()];
    await dropRealReports(first);
    await dropOddReports(first);
    await later.drop(
      'liquidez corregida.xlsx',
      liquidity('2024-01', [['Interbank\u00A0 1/', 7.99, 100, 25, 100]]),
    );
    await later.drop('B-2340-jn2024.XLS', liquidity('2024-06', [SCOTIABANK]));

    await expectEnginesAgree({
      pipeline: 'bank-risk',
      sample: true,
      first: inboxFiles(first, 'bank-risk'),
      later: inboxFiles(later, 'bank-risk'),
      local: [
        ...REPORTS.map((report) => `bronze.sbs_${report}`),
        'bronze.tipo_cambio',
        'gold.dim_banco',
        'gold.dim_indicador',
        'gold.dim_moneda',
      ],
      // Two currencies for Interbank's January and for Scotiabank's June. Scotiabank's January goes.
      laterRows: { 'gold.hecho_riesgo': 4, 'silver.sbs_balance': 0 },
      allowances: { ignore: ['_loaded_at'], rounded: ROUNDED },
    });
  },
);

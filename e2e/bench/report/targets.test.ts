import { expect, test } from 'vitest';
import { merge, NAMES } from './results.ts';
import { verdicts } from './targets.ts';

const rounds = (...times: number[]) => times.map((ms) => ({ ms }));
const verdictOn = (measures, start: string) =>
  verdicts(measures).find(({ measure }) => measure.startsWith(start));

test('targets are judged on medians, in the right direction, and only where both sides ran', () => {
  const measures = [
    { name: NAMES.build(1), inputBytes: 10, samples: { tarn: rounds(90, 2, 1), dbt: rounds(5, 7) } },
    { name: NAMES.build(10), inputBytes: 80, samples: { tarn: rounds(20), floor: rounds(10) } },
    { name: NAMES.memory(31), samples: {} },
  ];
  expect(verdictOn(measures, 'One day, faster than dbt')).toMatchObject({ figure: '3.00x', outcome: 'met' });
  expect(verdictOn(measures, 'One day, faster than PySpark')).toMatchObject({ outcome: 'not measured' });
  expect(verdictOn(measures, 'Full build of 10')).toMatchObject({
    target: 'at most 1.5x',
    outcome: 'missed',
  });
  // Ten times as long for eight times the bytes.
  expect(verdictOn(measures, 'Ten times')).toMatchObject({ figure: '12.50x', outcome: 'missed' });
  expect(verdictOn(measures, '31 days under')).toMatchObject({ outcome: 'missed' });
});

test('a measure replaces its saved namesake whole, unless its rounds are pooled', () => {
  const other = { name: 'other', samples: { tarn: rounds(9) } };
  const saved = [{ name: 'build', samples: { tarn: rounds(1), dbt: rounds(2) } }, other];
  const again = { name: 'build', samples: { tarn: rounds(3) } };
  expect(merge(saved, again)).toEqual([again, other]);
  expect(merge(saved, again, true)[0].samples).toEqual({ tarn: rounds(1, 3), dbt: rounds(2) });
});

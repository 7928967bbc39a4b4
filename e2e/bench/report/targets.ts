import { duration, megabytes, table, times } from './format.ts';
import { type Contender, type Measure, median, NAMES, ratio } from './results.ts';

interface Verdict {
  measure: string;
  target: string;
  figure: string;
  outcome: 'met' | 'missed' | 'not measured';
}

const percent = (share: number | undefined) => (share === undefined ? '-' : `${(100 * share).toFixed(1)} %`);

function judge(
  measure: string,
  value: number | undefined,
  bound: 'most' | 'least',
  limit: number,
  show = times,
) {
  const isMet = value !== undefined && (bound === 'most' ? value <= limit : value >= limit);
  return {
    measure,
    target: `at ${bound} ${show(limit).replace(/(\.\d*[1-9])0+|\.0+(?!\d)/, '$1')}`,
    figure: show(value),
    outcome: value === undefined ? 'not measured' : isMet ? 'met' : 'missed',
  } satisfies Verdict;
}

export function verdicts(measures: Measure[]): Verdict[] {
  const find = (name: string) => measures.find((each) => each.name === name);
  const time = (name: string, who: Contender = 'tarn') => median(find(name)?.samples[who], ({ ms }) => ms);
  const against = (name: string, peer: Contender) => ratio(time(name), time(name, peer));
  const lead = (name: string, peer: Contender) => ratio(time(name, peer), time(name));
  const [day, tenDays, month] = [NAMES.build(1), NAMES.build(10), NAMES.build(31)];
  // Days differ in size, so ten of them are not exactly ten times the first.
  const pace = (name: string) => ratio(time(name), find(name)?.inputBytes);
  const firstIdle = ratio(time(NAMES.idleSample, 'careful'), time(NAMES.idleSample, 'node'));
  const idle = find(NAMES.idleDay);
  const read = median(idle?.samples.careful, ({ readBytes }) => readBytes);
  return [
    judge('Full build of 10 days, against bare DuckDB', against(tenDays, 'floor'), 'most', 1.5),
    judge('Full build of 31 days, against bare DuckDB', against(month, 'floor'), 'most', 1.5),
    judge('One day, faster than dbt-duckdb', lead(day, 'dbt'), 'least', 3),
    judge('One day, faster than PySpark', lead(day, 'spark'), 'least', 10),
    judge(`${NAMES.idleSample}, against loading DuckDB`, against(NAMES.idleSample, 'node'), 'most', 2),
    judge(`${NAMES.idleDay}, against loading DuckDB`, against(NAMES.idleDay, 'node'), 'most', 2),
    judge('The first run with nothing to do, five pipelines', firstIdle, 'most', 2),
    // The inbox holds one file, so a run that read it again would pass its size.
    {
      ...judge('Nothing to do, all bytes read', read, 'most', idle?.inputBytes ?? 0, megabytes),
      target: `under the inbox file${idle ? `'s ${megabytes(idle.inputBytes)}` : ''}`,
    },
    judge(
      'Adding day 31, of a full build',
      ratio(time(NAMES.increment(31)), time(month)),
      'most',
      0.15,
      percent,
    ),
    judge('Ten times the data', ratio(pace(tenDays), ratio(pace(day), 10)), 'most', 11),
    underLimit(find(NAMES.memory(31))),
    judge('Planning 1,000 models, faster than dbt', lead(NAMES.planning, 'dbt'), 'least', 10),
    judge(NAMES.launch, time(NAMES.launch), 'most', 1500, duration),
    judge(NAMES.grid, time(NAMES.grid), 'most', 200, duration),
    judge(NAMES.dashboard, time(NAMES.dashboard), 'most', 500, duration),
  ];
}

/** A build that failed leaves a measure without samples. */
function underLimit(measure: Measure | undefined): Verdict {
  const row = { measure: '31 days under a limit of 2 GB', target: 'completes' };
  const [sample] = measure?.samples.tarn ?? [];
  if (!measure) return { ...row, figure: '-', outcome: 'not measured' };
  if (!sample) return { ...row, figure: 'failed', outcome: 'missed' };
  const figure = `peak ${megabytes(sample.peakBytes)}, spilled ${megabytes(sample.spilledBytes)}`;
  return { ...row, figure, outcome: 'met' };
}

export function targetsTable(measures: Measure[]): string {
  const rows = verdicts(measures).map(({ measure, target, figure, outcome }) => [
    measure,
    target,
    outcome,
    figure,
  ]);
  return table(['Measure', 'Target', 'Verdict', 'Figure'], rows, 3);
}

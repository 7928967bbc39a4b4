import { duration, megabytes, table, times } from './format.ts';
import { type Contender, CONTENDERS, type Measure, median, ratio } from './results.ts';

export function figuresTable(measures: Measure[]): string {
  const rows = measures
    .filter(({ isProfile }) => !isProfile)
    .flatMap(({ name, samples }) =>
      (Object.keys(samples) as Contender[]).map((contender, index) => {
        const own = samples[contender] ?? [];
        const [time, tarnTime] = [own, samples.tarn].map((each) => median(each, ({ ms }) => ms));
        const all = own.map(({ ms }) => ms);
        return [
          index === 0 ? name : '',
          CONTENDERS[contender],
          duration(time),
          contender === 'tarn' ? '' : times(ratio(time, tarnTime)),
          own.length > 1 ? `${duration(Math.min(...all))} to ${duration(Math.max(...all))}` : '',
          String(own.length),
          duration(median(own, ({ cpuMs }) => cpuMs)),
          megabytes(median(own, ({ peakBytes }) => peakBytes)),
        ];
      }),
    );
  return table(['Measure', 'Tool', 'Median', "Of Tarn's", 'Range', 'Rounds', 'CPU', 'Peak memory'], rows, 2);
}

/** Where Tarn's time goes, beside the floor's. Empty for a measure that builds nothing. */
export function stepsTable({ name, samples }: Measure): string {
  const rows = Object.keys(samples.tarn?.[0]?.steps ?? {}).map((step) => {
    const [own, floor] = [samples.tarn, samples.floor].map((each) =>
      median(each, ({ steps }) => steps?.[step]),
    );
    return [step, duration(own), duration(floor), times(ratio(own, floor))];
  });
  return rows.length > 0 ? table([name, CONTENDERS.tarn, CONTENDERS.floor, 'Ratio'], rows) : '';
}

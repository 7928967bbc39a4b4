import type { Sample } from './process.ts';
import { duration, megabytes } from './report/format.ts';
import type { Contender, Samples } from './report/results.ts';

/** dbt and Spark start no further round of a measure once they have spent this long on it. */
const PATIENCE_MS = 30_000;
const SLOW: Contender[] = ['dbt', 'spark'];

/** Takes turns, reversing the order each round, so that a drift in the machine's speed favours nobody. */
export async function alternate(
  title: string,
  rounds: number,
  contenders: [Contender, () => Promise<Sample>][],
): Promise<Samples> {
  const samples: Samples = {};
  for (let round = 1; round <= rounds; round++) {
    for (const [name, measure] of round % 2 === 1 ? contenders : contenders.toReversed()) {
      const earlier = samples[name] ?? [];
      if (SLOW.includes(name) && earlier.reduce((total, { ms }) => total + ms, 0) > PATIENCE_MS) continue;
      const sample = await measure();
      samples[name] = [...earlier, sample];
      const figures = `${duration(sample.ms)}, CPU ${duration(sample.cpuMs)}, peak ${megabytes(sample.peakBytes)}`;
      console.error(`${title}, round ${round}, ${name}: ${figures}`);
    }
  }
  return samples;
}

// Compares Tarn with its peers, and judges it against its targets. Usage: npm run bench -- --help
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { join } from 'node:path';
import { removeDirectory, writeFiles } from '../support/temp.ts';
import { cacheFolder, workFolder } from './folders.ts';
import { type Options, readOptions } from './options.ts';
import { fullBuild } from './parts/build.ts';
import { idle } from './parts/idle.ts';
import { increment } from './parts/increment.ts';
import { limitedMemory } from './parts/memory.ts';
import { planning } from './parts/planning.ts';
import { profile } from './parts/profile.ts';
import { workbench } from './parts/workbench.ts';
import { type Measure, merge } from './report/results.ts';
import { figuresTable, stepsTable } from './report/tables.ts';
import { targetsTable } from './report/targets.ts';
import { ecommerce, weather } from './workload.ts';

const MACHINE = `${availableParallelism()} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, ${process.platform}, Node ${process.versions.node}`;

async function* measuresOf(part: Options['parts'][number], options: Options): AsyncGenerator<Measure> {
  const { days, rounds } = options;
  const largest = () => ecommerce(Math.max(...days));
  switch (part) {
    case 'idle':
      return yield* idle(rounds);
    case 'planning':
      return yield planning(options);
    case 'workbench':
      return yield* await workbench(rounds);
    case 'profile':
      return yield profile(await largest(), rounds);
    case 'profile-weather':
      return yield profile(await weather(), rounds);
    case 'weather':
      return yield fullBuild(await weather(), options);
    case 'build':
      for (const size of days) yield fullBuild(await ecommerce(size), options);
      return;
    case 'increment':
      return yield increment(await largest(), rounds);
    case 'memory':
      return yield limitedMemory(await largest());
  }
}

function save(measures: Measure[]): void {
  const tables = [
    targetsTable(measures),
    figuresTable(measures),
    ...measures.filter(({ isProfile }) => isProfile).map(stepsTable),
  ];
  writeFiles(cacheFolder, {
    'results.json': JSON.stringify(measures, null, 2),
    'results.md': `${[MACHINE, ...tables].filter(Boolean).join('\n\n')}\n`,
  });
}

const options = readOptions();
const savedPath = join(cacheFolder, 'results.json');
let measures: Measure[] = existsSync(savedPath) ? JSON.parse(readFileSync(savedPath, 'utf8')) : [];

process.on('exit', () => removeDirectory(workFolder));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
console.log(`${MACHINE}; load average ${loadavg()[0]?.toFixed(1)}`);
for (const part of options.parts) {
  // One part's failure should not cost the figures of the others.
  try {
    for await (const measure of measuresOf(part, options)) {
      measures = merge(measures, measure, options.add);
      save(measures);
      if (!measure.isProfile) console.log(`\n${figuresTable([measure])}\n`);
      if (options.steps || measure.isProfile) console.log(`${stepsTable(measure)}\n`);
    }
  } catch (error) {
    console.error(`The part "${part}" failed.`, error);
    process.exitCode = 1;
  }
}
console.log(
  `${targetsTable(measures)}\n\nThese and earlier figures are in ${join(cacheFolder, 'results.md')}`,
);

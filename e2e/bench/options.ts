import { Command, InvalidArgumentError } from 'commander';

const PEERS = ['floor', 'dbt', 'spark'] as const;
const PARTS = ['idle', 'planning', 'workbench', 'weather', 'build', 'increment', 'memory'] as const;
const ON_REQUEST = ['profile', 'profile-weather'] as const;

export interface Options {
  parts: (typeof PARTS | typeof ON_REQUEST)[number][];
  peers: (typeof PEERS)[number][];
  days: number[];
  rounds: number;
  steps?: boolean;
  add?: boolean;
}

export function readOptions(): Options {
  return new Command('npm run bench --')
    .description('Compares Tarn with its peers. Give csv, grid, kafka or versions to time the engine alone.')
    .option(
      '--parts <list>',
      `what to measure; also ${ON_REQUEST.join(', ')} or none`,
      listOf([...PARTS, ...ON_REQUEST]),
      [...PARTS],
    )
    .option('--peers <list>', 'whom to compare with, or none', listOf(PEERS), [...PEERS])
    .option(
      '--days <list>',
      'sizes, in days of 200,000 events',
      (text) => text.split(',').map(count),
      [1, 10, 31],
    )
    .option('--rounds <count>', 'how often to repeat each measure', count, 3)
    .option('--steps', "print each table's time in Tarn and on the floor")
    .option('--add', 'add these rounds to the saved ones, instead of replacing them')
    .option('--no-build', 'use dist/ as it is')
    .parse()
    .opts();
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Use whole numbers from 1.');
  return Number(text);
}

function listOf(choices: readonly string[]) {
  return (text: string) => {
    const names = text === 'none' ? [] : text.split(',');
    if (names.every((name) => choices.includes(name))) return names;
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
  };
}

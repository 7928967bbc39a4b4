import { Option } from 'commander';
import { ENGINES } from '../engine/engines.ts';
import { collect } from './context.ts';

export interface SelectionOptions {
  select?: string[];
  exclude?: string[];
}

export function excludeOption(): Option {
  return new Option('--exclude <selector>', 'leave these out (repeatable)').argParser(collect);
}

/** `--exclude a` is the selector `!a`. */
export function selectorsOf({ select = [], exclude = [] }: SelectionOptions): string[] | undefined {
  const excluded = exclude.flatMap((selector) => selector.split(/\s+/)).filter(Boolean);
  const selectors = [...select, ...excluded.map((term) => `!${term}`)];
  return selectors.length > 0 ? selectors : undefined;
}

export function engineOption(usual = 'as the pipelines say, else duckdb'): Option {
  return new Option('--engine <name>', `where the SQL runs, by default ${usual}`).choices(ENGINES);
}

import { styleText } from 'node:util';
import { formatProblem, type Problem } from '../../engine/errors.ts';

type Style = Parameters<typeof styleText>[0];

export const isInteractive = process.stderr.isTTY && process.env.TERM !== 'dumb';

/** Colour for stderr, where a person is reading it. */
export function paint(style: Style, text: string): string {
  return isInteractive && !process.env.NO_COLOR ? styleText(style, text) : text;
}

/** Users' text must not be able to drive the terminal. Line breaks are kept. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function problemText(level: 'error' | 'warning', problem: Problem): string {
  // DuckDB indents its suggestions with tabs. One space keeps its caret under the right character.
  const text = formatProblem(problem).replaceAll('\t', ' ');
  return `${paint(level === 'error' ? 'red' : 'yellow', `${level}:`)} ${printable(text)}`;
}

export function printProblem(level: 'error' | 'warning', problem: Problem): void {
  console.error(problemText(level, problem));
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

import type { Problem } from '../../electron/api/contract.ts';

/** `file:line:column`, the form that editors open. */
export function formatPlace({ file, line, column }: Omit<Problem, 'message'>): string {
  if (file) return [file, line, line && column].filter(Boolean).join(':');
  if (!line) return '';
  return column ? `line ${line}, column ${column}` : `line ${line}`;
}

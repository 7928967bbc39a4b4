export const WORST_FIRST = ['fail', 'error', 'warn', 'pass'];

/** What a failure of the test does to a run. */
export function describeSeverity({ severity }: { severity: string }): string {
  return severity === 'warn' ? 'Warns' : 'Stops the table';
}

/** A param's value on one line: text as it is, anything else as JSON. */
export function formatValue(value: unknown): string {
  return typeof value === 'string' && value !== '' ? value : JSON.stringify(value ?? null);
}

const whole = (value: number) => Math.round(value).toLocaleString('en-US');

export function duration(ms: number | undefined): string {
  if (ms === undefined) return '-';
  return ms < 1000 ? `${whole(ms)} ms` : `${(ms / 1000).toFixed(ms < 10_000 ? 2 : 1)} s`;
}

export function megabytes(bytes: number | undefined): string {
  return bytes === undefined ? '-' : `${whole(bytes / 1e6)} MB`;
}

export function times(ratio: number | undefined): string {
  return ratio === undefined ? '-' : `${ratio.toFixed(2)}x`;
}

/** A Markdown table that also reads well in a terminal. Columns after the first `labels` hold figures. */
export function table(head: string[], rows: string[][], labels = 1): string {
  const widths = head.map((title, at) =>
    Math.max(3, title.length, ...rows.map((row) => row[at]?.length ?? 0)),
  );
  const rule = widths.map((width, at) => (at < labels ? '-' : ':').padStart(width, '-'));
  const pad = (cell: string, at: number) => cell[at < labels ? 'padEnd' : 'padStart'](widths[at] ?? 0);
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

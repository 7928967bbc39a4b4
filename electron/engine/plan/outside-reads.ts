// SQL whose result can change while the lake does not. A false alarm costs only a needless run.

const FILE_ACCESS = /\b(read_\w+|glob|parquet_scan)\s*\(|\b(from|join)\s+'[^']+\.\w+'/i;
const CLOCK =
  /\b(now|today|age|ago|get_current_\w+|transaction_timestamp|random)\s*\(|\b(current_(date|time|timestamp|local\w+)|localtime(stamp)?)\b/i;
const DATE = /\b(current_date\b|today\s*\()/gi;

export function readsFiles(sql: string): boolean {
  return FILE_ACCESS.test(sql);
}

export function readsClock(sql: string): boolean {
  return CLOCK.test(sql);
}

/** Whether it reads more of the clock than the date. */
export function readsTimeOfDay(sql: string): boolean {
  return readsClock(sql.replace(DATE, ' '));
}

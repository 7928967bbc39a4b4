/** Two of DuckDB's row groups, rounded up. */
export const BOUNDED_FILE_ROWS = 250_000;

export const TARGET_FILE_BYTES = 128 * 2 ** 20;

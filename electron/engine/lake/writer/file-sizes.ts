/** Two of DuckDB's row groups, rounded up. */
export const BOUNDED_FILE_ROWS = 250_000;

export const TARGET_FILE_BYTES = 128 * 2 ** 20;

/** In a table that is merged into, a file that is fuller than this is not worth joining to others during a run. */
export const SMALL_FILE_SHARE = 0.25;

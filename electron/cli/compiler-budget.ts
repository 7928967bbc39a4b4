import { setFlagsFromString } from 'node:v8';

/**
 * V8 optimises whatever has run for a moment, on threads that DuckDB could use, and a command mostly ends before
 * that pays. With larger budgets it still optimises the loops that go over data, which use them up in milliseconds.
 * Call this before loading the bundle: cached code is good only for the flags that it was compiled under.
 */
export function optimiseOnlyHotCode(): void {
  // Flags differ between versions of V8, which complains of any that it does not know. This is Node 20's.
  if (!process.versions.v8.startsWith('11.3.')) return;
  setFlagsFromString('--interrupt-budget=1500000');
  setFlagsFromString('--wasm-tiering-budget=200000000');
}

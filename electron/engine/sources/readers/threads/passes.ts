import { digest } from '../bytes.ts';
import { siftLines } from '../json/sieve.ts';
import { scanText } from '../text/text-scan.ts';

/** The passes that JavaScript makes over every byte of a file. Each takes plain data, then a signal. */
const PASSES = { digest, scanText, siftLines };

export type PassName = keyof typeof PASSES;
export type Input<Name extends PassName> = Parameters<(typeof PASSES)[Name]>[0];
export type Output<Name extends PassName> = Awaited<ReturnType<(typeof PASSES)[Name]>>;

export function perform<Name extends PassName>(
  name: Name,
  input: Input<Name>,
  signal: AbortSignal | undefined,
): Promise<Output<Name>> {
  const passes: { [Each in PassName]: (input: Input<Each>, signal?: AbortSignal) => Promise<Output<Each>> } =
    PASSES;
  return passes[name](input, signal);
}

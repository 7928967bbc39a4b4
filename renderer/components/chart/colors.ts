import type { ColorMemory, ColorName } from './chart-types.ts';

export const PALETTE_SIZE = 8;

// Two slots of the palette change hue between themes, and a named colour must not.
export const NAMED_COLORS: Record<ColorName, string> = {
  blue: 'var(--chart-1)',
  orange: 'var(--chart-2)',
  green: 'var(--chart-3)',
  purple: 'light-dark(var(--chart-4), var(--chart-5))',
  yellow: 'light-dark(var(--chart-5), var(--chart-6))',
  pink: 'var(--chart-7)',
  grey: 'var(--border-field)',
  good: 'var(--success)',
  warning: 'var(--warning)',
  bad: 'var(--danger)',
};

const PALETTE = Array.from({ length: PALETTE_SIZE }, (_, index) => `var(--chart-${index + 1})`);

/**
 * A colour for each series: the one that it was given, else the one that it had before, else a free one.
 * The colour of a series that is filtered out stays reserved for as long as there are others to use.
 */
export function assignColors(
  series: { name: string; given?: ColorName }[],
  memory: ColorMemory = new Map(),
): string[] {
  const fixed = series.map(({ given }) => given && NAMED_COLORS[given]);
  const free = PALETTE.filter((color) => !fixed.some((other) => other?.includes(color)));
  const unused = new Set(free);
  const kept = series.map(({ name }, index) => {
    const before = memory.get(name);
    return fixed[index] ?? (before && unused.delete(before) ? before : undefined);
  });
  let repeats = 0;
  return series.map(({ name }, index) => {
    const reserved = new Set(memory.values());
    const fresh = [...unused].find((color) => !reserved.has(color)) ?? [...unused][0];
    const color = kept[index] ?? fresh ?? free[repeats++ % free.length] ?? NAMED_COLORS.grey;
    unused.delete(color);
    memory.set(name, color);
    return color;
  });
}

export function fixedColor(colors: Record<string, ColorName> | undefined, name: string) {
  return colors && Object.hasOwn(colors, name) ? colors[name] : undefined;
}

import type { ColorName } from './chart-types.ts';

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

/** A colour for each series: the one that it was given, else the next that no other series was given. */
export function assignColors(given: (ColorName | undefined)[]): string[] {
  const taken = given.map((name) => name && NAMED_COLORS[name]);
  const palette = Array.from({ length: PALETTE_SIZE }, (_, index) => `var(--chart-${index + 1})`);
  const free = palette.filter((color) => !taken.some((other) => other?.includes(color)));
  let next = 0;
  return taken.map((color) => color ?? free[next++ % free.length] ?? NAMED_COLORS.grey);
}

export function fixedColor(colors: Record<string, ColorName> | undefined, name: string) {
  return colors && Object.hasOwn(colors, name) ? colors[name] : undefined;
}

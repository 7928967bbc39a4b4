import { asText } from './yaml-fields.tsx';

export const VALUE_TYPES = { text: 'Text', number: 'Number', boolean: 'True or false' } as const;

export type ValueType = keyof typeof VALUE_TYPES;

export function typeOf(value: unknown): ValueType {
  return typeof value === 'number' ? 'number' : typeof value === 'boolean' ? 'boolean' : 'text';
}

/** A number whose digits a double would change is not one. */
export function readValue(text: string, type: ValueType): string | number | boolean {
  const trimmed = text.trim();
  if (type === 'text') return text;
  if (type === 'boolean') {
    if (/^(true|false)$/i.test(trimmed)) return trimmed.toLowerCase() === 'true';
    throw new Error(`"${text}" is neither true nor false.`);
  }
  const isExact = trimmed.replace(/^[-+0.]+|\.|0+$/g, '').length <= 15;
  if (/^[-+]?(\d+\.?\d*|\.\d+)$/.test(trimmed) && isExact) return Number(trimmed);
  throw new Error(`"${text}" is not a number of up to 15 digits.`);
}

export function showList(values: readonly unknown[]): string {
  return values
    .map(asText)
    .map((item) => (/[,"]|^\s|\s$|^$/.test(item) ? `"${item.replaceAll('"', '""')}"` : item))
    .join(', ');
}

/** Items are separated by commas. One that holds a comma goes in double quotes. */
export function readList(text: string, type: ValueType) {
  return [...text.matchAll(/"((?:[^"]|"")*)"|[^,\s][^,]*/g)].map(([bare, quoted]) =>
    readValue(quoted?.replaceAll('""', '"') ?? bare.trim(), type),
  );
}

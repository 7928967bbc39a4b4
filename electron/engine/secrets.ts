import { unescape } from 'node:querystring';

/** Where credentials come from. A value must never reach a workspace file, a log, a reply or a table. */
export interface Secrets {
  /** The environment variable of this name, or else the workspace's stored secret. */
  get(name: string): string | undefined;
  /** The values to redact, longest first, so that one which contains another is removed whole. */
  values(): string[];
}

// The environment also holds plain settings, and hiding a value such as "gold" or "1" would garble every message.
const CREDENTIAL_NAME =
  /(SECRET|TOKEN|KEY|PASSWORD|PASSWD|PASS|CREDENTIAL|AUTH|AUTHORIZATION|COOKIE|APP[_-]?ID)S?([_-]|$)/i;

export const MASK = '*****';

/** A shorter value may well be a part of an ordinary word or number. */
const DISTINCT_LENGTH = 8;

/** Whether a variable, header or query param is named as one that holds a credential. */
export function isCredentialName(name: string): boolean {
  return CREDENTIAL_NAME.test(name);
}

/** `stored` is read on each call, so its owner may go on changing it. */
export function createSecrets(
  stored: ReadonlyMap<string, string> = new Map(),
  environment: Record<string, string | undefined> = process.env,
): Secrets {
  const asked = new Set<string>();
  return {
    get(name) {
      asked.add(name);
      return environmentValue(name, environment) ?? stored.get(name);
    },
    values() {
      const variables = Object.entries(environment);
      // Models read the environment directly, so a long value counts without having been asked for.
      const named = variables.filter(
        ([name, value = '']) =>
          isCredentialName(name) && (asked.has(name) || value.length >= DISTINCT_LENGTH),
      );
      const names = [...stored, ...named].map(([name]) => name);
      const values = [
        ...stored.values(),
        ...names.flatMap((name) => environmentValue(name, environment) ?? []),
      ];
      const inAddresses = [...stored, ...variables].flatMap(([name, value = '']) =>
        credentialsIn(value).filter(({ length }) => asked.has(name) || length >= DISTINCT_LENGTH),
      );
      return longestFirst([...values, ...inAddresses]);
    },
  };
}

/** The same secrets, with more values to redact. */
export function alsoHiding(secrets: Secrets, more: readonly string[]): Secrets {
  return { get: (name) => secrets.get(name), values: () => longestFirst([...secrets.values(), ...more]) };
}

/** The password and the credential params of an address, such as the token in `sc://host/;token=...`. */
export function credentialsIn(text: string): string[] {
  const [, scheme, password] = /^\s*([a-z][\w+.:-]{0,30}):\/\/(?:[^/@:]*:([^/]*)@)?/i.exec(text) ?? [];
  if (!scheme) return [];
  const params = text
    .trim()
    .split(scheme.toLowerCase() === 'sc' ? ';' : /[?&;#]/)
    .flatMap((pair) => {
      const [, name = '', value = ''] = /^([\w.-]+)=(.*)$/.exec(pair) ?? [];
      return isCredentialName(name) ? value : [];
    });
  return [password ?? '', ...params].filter(Boolean).map((value) => unescape(value));
}

function longestFirst(values: readonly string[]): string[] {
  return [...new Set(values)].filter(Boolean).toSorted((a, b) => b.length - a.length);
}

export function redact(text: string, secrets: Secrets): string {
  return maskValues(text, secrets.values());
}

/** Keys whose values are Tarn's own words, which a secret such as "gold" must not garble. */
const OWN_WORDS = new Set([
  'name',
  'pipeline',
  'status',
  'code',
  'level',
  'severity',
  'file',
  'time',
  'startedAt',
]);

/** A copy of plain data, such as the record of a step, with every text in it redacted. */
export function redactData<T>(data: T, secrets: Secrets): T {
  // Gathering them reads the whole environment, and much data holds no text at all.
  let values: string[] | undefined;
  const visit = (value: unknown): unknown => {
    if (typeof value === 'string') return maskValues(value, (values ??= secrets.values()));
    if (Array.isArray(value)) return value.map(visit);
    if (typeof value !== 'object' || value === null) return value;
    const entries: [string, unknown][] = Object.entries(value);
    return Object.fromEntries(entries.map(([key, each]) => [key, OWN_WORDS.has(key) ? each : visit(each)]));
  };
  return visit(data) as T;
}

/** Replaces each value, however much of it an address, JSON, HTML or SQL has escaped. */
export function maskValues(text: string, values: readonly string[]): string {
  return values
    .toSorted((a, b) => b.length - a.length)
    .reduce((rest, value) => rest.replace(patternOf(value.trim() || value), MASK), text);
}

const ESCAPES: Record<string, string> = {
  ' ': String.raw`\+|%2[bB]`,
  '+': ' ',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": "''|&apos;",
  '\n': String.raw`\\n`,
};

/** A pattern for more characters than this is too large to compile, and no address would carry such a value. */
const LONGEST_ESCAPED = 512;

function patternOf(value: string): RegExp {
  const hex = (code: number, width: number) =>
    code
      .toString(16)
      .padStart(width, '0')
      .replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);
  const literally = (text: string) => text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
  const spellings = (character: string) => {
    if (/[a-z\d]/i.test(character)) return character;
    const code = character.codePointAt(0) ?? 0;
    const forms = [
      [...Buffer.from(character)].map((byte) => `%(?:25)?${hex(byte, 2)}`).join(''),
      String.raw`\\u${hex(code, 4)}|&#0*${code};|&#x0*${hex(code, 1)};`,
      ESCAPES[character] ?? [],
      String.raw`\\?${literally(character)}`,
    ];
    return `(?:${forms.flat().join('|')})`;
  };
  const body = value.length > LONGEST_ESCAPED ? literally(value) : Array.from(value, spellings).join('');
  if (value.length >= DISTINCT_LENGTH) return new RegExp(body, 'g');
  return new RegExp(String.raw`(?<=^|[^a-zA-Z\d]|%[\da-fA-F]{2}|\\[nrt])${body}(?![a-zA-Z\d])`, 'g');
}

export function environmentValue(
  name: string,
  environment: Record<string, string | undefined> = process.env,
): string | undefined {
  return Object.hasOwn(environment, name) ? environment[name] : undefined;
}

import { alsoHiding, credentialsIn, isCredentialName, MASK, redact, type Secrets } from '../../secrets.ts';

type Params = Record<string, unknown>;

/** In a pipeline, many a "key" is a column. */
const COLUMN_KEY =
  /(^|[_-])(sort|order|group|join|merge|unique|primary|foreign|natural|surrogate|business|partition|date)[_-]?keys?$/i;

/** A run's secrets: the workspace's, and those given to it as params. */
export function withSecretParams(secrets: Secrets, params: Params): Secrets {
  const values = Object.entries(params).flatMap(([name, value]) =>
    textsOf(value).flatMap((text) => (isSecret(name, text) ? text : credentialsIn(text))),
  );
  return alsoHiding(secrets, values);
}

export function maskParams(params: Params, secrets: Secrets): Params {
  const mask = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(mask);
    const masked = redact(String(value), secrets);
    return masked === String(value) ? value : masked;
  };
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, mask(value)]));
}

/** The names of the recorded params whose values were not kept. */
export function maskedParams(params: Params): string[] {
  return Object.keys(params).filter((name) => textsOf(params[name]).some((text) => text.includes(MASK)));
}

function isSecret(name: string, text: string): boolean {
  // A switch or a count, as in use_auth=true or max_tokens=500, is no credential.
  return isCredentialName(name) && !COLUMN_KEY.test(name) && !/^(true|false|\d{1,5})$/i.test(text);
}

function textsOf(value: unknown): string[] {
  return [value ?? []].flat().map(String);
}

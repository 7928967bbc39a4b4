/** Where credentials come from. A value must never reach a workspace file, a log, a reply or a table. */
export interface Secrets {
  /** The environment variable of this name, or else the workspace's stored secret. */
  get(name: string): string | undefined;
  /** The values to redact, longest first, so that one which contains another is removed whole. */
  values(): string[];
}

// The environment also holds plain settings, and hiding a value such as "gold" or "1" would garble every message.
const CREDENTIAL_NAME = /(SECRET|TOKEN|KEY|PASSWORD|PASSWD|PASS|CREDENTIAL|AUTH)S?(_|$)/i;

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
      const names = [...stored.keys(), ...[...asked].filter((name) => CREDENTIAL_NAME.test(name))];
      const values = [
        ...stored.values(),
        ...names.flatMap((name) => environmentValue(name, environment) ?? []),
      ];
      return [...new Set(values)].filter(Boolean).toSorted((a, b) => b.length - a.length);
    },
  };
}

export function redact(text: string, secrets: Secrets): string {
  return secrets.values().reduce((rest, value) => rest.replaceAll(value, '*****'), text);
}

export function environmentValue(
  name: string,
  environment: Record<string, string | undefined> = process.env,
): string | undefined {
  return Object.hasOwn(environment, name) ? environment[name] : undefined;
}

export const URL_RULE = 'Write it as sc://host:15002, or as sc://host:443/;use_ssl=true for TLS.';

const DEFAULT_PORT = 15002;
const SPARK_URL = /^sc:\/\/([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?(?:\/((?:;[\w.-]+=[^;]*)*);?)?$/i;

export interface SparkUrl {
  host: string;
  port: number;
  useTls: boolean;
  token?: string;
  user?: string;
  /** As with Spark's own clients, a parameter with no other meaning is sent as a header. */
  headers: Record<string, string>;
}

/** Reads Spark Connect's connection string. */
export function parseSparkUrl(text: string): SparkUrl | undefined {
  const [, host, port = DEFAULT_PORT, parameters = ''] = SPARK_URL.exec(text.trim()) ?? [];
  if (!host || Number(port) < 1 || Number(port) > 65_535) return undefined;
  const pairs = new URLSearchParams(parameters.replace(/[+&]/g, encodeURIComponent).replaceAll(';', '&'));
  const { use_ssl = 'false', token, user_id, ...rest } = Object.fromEntries(pairs);
  // Each step has a session of its own.
  const headers = Object.entries(rest).filter(([name]) => !['session_id', 'user_agent'].includes(name));
  if (!/^(true|false)$/i.test(use_ssl) || !headers.every(([, value]) => isHeaderValue(value)))
    return undefined;
  const useTls = use_ssl.toLowerCase() === 'true';
  return { host, port: Number(port), useTls, token, user: user_id, headers: Object.fromEntries(headers) };
}

export function isHeaderValue(text: string): boolean {
  return /^[ -~]*$/.test(text);
}

import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { type Cluster, isLoopback } from '../compute/spark/cluster.ts';
import { isHeaderValue, parseSparkUrl, URL_RULE } from '../compute/spark/url.ts';
import { TarnError } from '../errors.ts';
import type { Secrets } from '../secrets.ts';
import { fullLocation } from './attached-settings.ts';
import { type Settings, SETTINGS_FILE } from './settings.ts';
import type { SparkSettings } from './spark-settings.ts';
import { VARIABLE } from './storage-settings.ts';

const SET_HINT = 'Set it in the environment, or under Secrets in Settings.';

/** A target inherits each key that it does not give, but a token never follows to another server. */
export function sparkSettings({ spark = {}, targets }: Settings, target: string | undefined): SparkSettings {
  const own = (target && targets?.[target]?.spark) || {};
  const token = own.url === undefined || own.url === spark.url ? spark.token : undefined;
  return { ...spark, token, ...own, conf: { ...spark.conf, ...own.conf } };
}

/** The settings with their variables looked up. It contacts nothing, and throws if they name no usable cluster. */
export async function sparkCluster(
  root: string,
  settings: SparkSettings,
  secrets: Secrets,
): Promise<Cluster> {
  const read = (key: 'url' | 'token') => {
    const [, , name, , fallback] = VARIABLE.exec(settings[key] ?? '') ?? [];
    const text = name ? secrets.get(name)?.trim() || fallback : settings[key];
    if (name && !text) throw invalid(`Spark's ${key} needs ${name}, which is not set.`, SET_HINT);
    return text;
  };
  const written = read('url') ?? secrets.get('SPARK_REMOTE');
  if (!written) {
    throw new TarnError('usage', 'No Spark cluster is configured.', {
      hint: `Add "spark: { url: sc://host:15002 }" to ${SETTINGS_FILE}, or set SPARK_REMOTE.`,
    });
  }
  const url = parseSparkUrl(written);
  if (!url) {
    const source = VARIABLE.exec(settings.url ?? '')?.[2] ?? 'SPARK_REMOTE';
    throw new TarnError('invalid', `${source} is not a Spark Connect address.`, { hint: URL_RULE });
  }
  const { host, port, headers } = url;
  const token = read('token') ?? url.token;
  if (token && !isHeaderValue(token))
    throw invalid("Spark's token has a character that cannot be sent.", SET_HINT);
  const mustEncrypt = url.useTls || (Boolean(token) && !isLoopback(host));
  if (mustEncrypt && settings.tls === false) {
    throw invalid(
      `Spark's tls is false, but ${url.useTls ? 'its url says use_ssl=true' : 'a token is never sent unencrypted'}.`,
      'Remove "tls: false".',
    );
  }
  const authorities =
    typeof settings.tls === 'object' ? await readAuthorities(root, settings.tls.ca_file) : undefined;
  const { conf = {}, paths = {} } = settings;
  return {
    host,
    port,
    tls: mustEncrypt || settings.tls ? { authorities } : undefined,
    token,
    user: url.user ?? 'tarn',
    headers,
    conf: Object.fromEntries(Object.entries(conf).map(([key, value]) => [key, String(value)])),
    paths: Object.fromEntries(Object.entries(paths).map(([from, to]) => [fullLocation(root, from), to])),
    answerMs: settings.connect_timeout ?? 60_000,
    workerMs: settings.worker_timeout ?? 600_000,
  };
}

async function readAuthorities(root: string, file: string): Promise<Buffer> {
  const bytes = await readFile(resolve(root, file)).catch(() => undefined);
  if (bytes?.includes('-----BEGIN CERTIFICATE-----')) return bytes;
  throw invalid(
    `Spark's ca_file, ${file}, ${bytes ? 'holds no certificate' : 'cannot be read'}.`,
    'Name a PEM file, by its full path or from the workspace.',
  );
}

function invalid(message: string, hint: string): TarnError {
  return new TarnError('invalid', message, { file: SETTINGS_FILE, hint });
}

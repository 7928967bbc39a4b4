import { TarnError } from '../../errors.ts';
import { maskValues } from '../../secrets.ts';
import type { KafkaConnection } from './connection.ts';

interface Cause {
  message: string;
  /** Node's code, such as ECONNREFUSED, or the client's. */
  code?: unknown;
  /** Kafka's own name for an error. */
  apiId?: unknown;
  canRetry?: unknown;
}

const CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/;
const UNREACHABLE: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'there is no route to the host',
  ENETUNREACH: 'the network is unreachable',
};

/** The client wraps errors several deep, in both `cause` and `errors`. Outermost first. */
function causesOf(error: unknown): Cause[] {
  if (!(error instanceof Error)) return [];
  const inner: unknown[] = error instanceof AggregateError ? error.errors : [];
  return [error, ...[...inner, error.cause].flatMap(causesOf)];
}

/** Whether the brokers answered, and with something that passes, such as a change of leader. */
export function isPassingRefusal(error: unknown): boolean {
  return causesOf(error).some(
    ({ apiId, canRetry }) => apiId && canRetry && apiId !== 'UNKNOWN_TOPIC_OR_PARTITION',
  );
}

/** Whether trying again may help, given that the same settings have worked before. */
export function isOutage(error: unknown): boolean {
  const isFinal = ({ apiId, canRetry, code }: Cause) =>
    (apiId !== undefined && !canRetry) || CERTIFICATE.test(String(code));
  return !(error instanceof TarnError) && !causesOf(error).some(isFinal);
}

/** The client's error is not kept as a cause, since it can hold the request that carried the password. */
export function explainKafkaError(error: unknown, connection: KafkaConnection, topic: string): TarnError {
  if (error instanceof TarnError) return error;
  const [message, hint] = explain(causesOf(error), connection, topic);
  const hidden = connection.sasl ? [connection.sasl.password] : [];
  return new TarnError('remote', maskValues(message, hidden), { hint });
}

function explain(causes: Cause[], { brokers, tls, sasl }: KafkaConnection, topic: string): [string, string] {
  const kafka = `Kafka at ${[brokers].flat().join(',')}`;
  const find = (pattern: RegExp) => causes.find(({ code, apiId }) => pattern.test(String(apiId ?? code)));
  const says = (pattern: RegExp) => causes.some(({ message }) => pattern.test(message));

  if (find(/^UNKNOWN_TOPIC/) || says(/^Unknown topic/))
    return [
      `${kafka} has no topic "${topic}".`,
      'Check the name, or create the topic. Tarn never creates one.',
    ];
  if (find(/AUTHORIZATION_FAILED/))
    return [
      `${kafka} denies access to the topic "${topic}".`,
      "Check the topic's name and the user's rights.",
    ];
  if (find(/SASL_AUTHENTICATION_FAILED/))
    return [
      `${kafka} refused the user name or password.`,
      'Check sasl: the username, password and mechanism.',
    ];
  if (find(/UNSUPPORTED_SASL_MECHANISM/))
    return [`${kafka} does not offer ${sasl?.mechanism}.`, 'Choose another sasl.mechanism.'];
  if (find(/ILLEGAL_SASL_STATE/))
    return [`${kafka} expects no sign-in.`, 'Remove sasl, or use the port that has SASL.'];
  if (find(/^ERR_SSL_.*ALERT_.*(CERT|_CA)|^ERR_OSSL/))
    return [
      `The client certificate for ${kafka} is missing or unfit.`,
      'Check tls.cert_file and tls.key_file.',
    ];
  const certificate = find(CERTIFICATE);
  if (certificate) {
    return [
      `The certificate of ${kafka} is not trusted: ${certificate.message.replace(/[.:\s]+$/, '')}.`,
      'Set tls.ca_file to the authority that signed it, and use a host name that it lists.',
    ];
  }
  if (find(/^ERR_SSL|^EPROTO$/) || says(/^TLS handshake failed/))
    return [`${kafka} did not complete a TLS handshake.`, 'Remove tls, or use the port that has TLS.'];

  const unreachable = causes.map(({ code }) => UNREACHABLE[String(code)]).find(Boolean);
  if (unreachable) {
    const tried = causes.map(({ message }) => /^Connection to (\S+) failed/.exec(message)?.[1]).find(Boolean);
    const advertised = tried && !kafka.includes(tried) ? ` (at ${tried})` : '';
    return [
      `Cannot reach ${kafka}: ${unreachable}${advertised}.`,
      'Check the address, that the broker is running, and that it advertises an address you can reach.',
    ];
  }
  const hint = `Check that this is the port of Kafka 2.8 or later, and whether it needs ${
    tls ? (sasl ? 'a client certificate' : 'sasl') : sasl ? 'tls' : 'tls or sasl'
  }.`;
  if (says(/timed out/)) return [`${kafka} did not answer in time.`, hint];
  if (says(/^Connection (closed|error)/)) return [`${kafka} closed the connection.`, hint];
  return [`${kafka} failed: ${causes.at(-1)?.message ?? 'no reason given'}`, "See the broker's log."];
}

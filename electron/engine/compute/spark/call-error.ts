import { type ServiceError, status } from '@grpc/grpc-js';
import { formatDuration } from '../../duration.ts';
import { TarnError } from '../../errors.ts';
import { type Cluster, clusterName } from './cluster.ts';
import { decode, type Messages } from './protocol.ts';

const LOST_HINT = 'Check the cluster, then run again.';

export function isServiceError(error: unknown): error is ServiceError {
  return error instanceof Error && 'details' in error && 'metadata' in error;
}

/** Present when Spark itself threw, as opposed to the network or a proxy. */
export function errorInfo({ metadata }: ServiceError): Messages['ErrorInfo'] | undefined {
  const [trailer] = metadata.get('grpc-status-details-bin');
  if (!Buffer.isBuffer(trailer)) return undefined;
  const detail = decode('Status', trailer).details.find(({ type_url }) => type_url.endsWith('.ErrorInfo'));
  return detail && decode('ErrorInfo', detail.value);
}

export function lostError(cluster: Cluster, reason: string): TarnError {
  return new TarnError('remote', `Spark at ${clusterName(cluster)} was lost during the step: ${reason}.`, {
    hint: LOST_HINT,
  });
}

export function noWorkerError(cluster: Cluster): TarnError {
  const wait = formatDuration(cluster.workerMs);
  return new TarnError(
    'remote',
    `Spark at ${clusterName(cluster)} has had no worker for this step for ${wait}.`,
    {
      hint: 'Its workers are lost or busy. To wait longer, raise spark: worker_timeout: in tarn.yml.',
    },
  );
}

/** A call that failed on its way to Spark or back. */
export function transportError(error: ServiceError, cluster: Cluster, wasOpen: boolean): TarnError {
  const name = clusterName(cluster);
  const remote = (message: string, hint: string) => new TarnError('remote', message, { hint });
  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED) {
    return remote(
      `Spark at ${name} ${cluster.token ? 'refused the token' : 'asks for a token'}.`,
      `Write spark: token: "{{ env_var('SPARK_TOKEN') }}" in tarn.yml, and set that variable in the environment or under Secrets in Settings.`,
    );
  }
  const reason = reasonOf(error, cluster);
  if (error.code === status.RESOURCE_EXHAUSTED) {
    return remote(
      `A message to or from Spark at ${name} was too large: ${reason}.`,
      'Return fewer or smaller rows.',
    );
  }
  if (wasOpen) return lostError(cluster, reason);
  const hint = /certificate|altnames/i.test(reason)
    ? 'Use the host name on its certificate, and name its authority under spark: tls: ca_file: in tarn.yml.'
    : `Check that a Spark Connect server listens there, and that it ${cluster.tls ? 'uses' : 'does not need'} TLS.`;
  return remote(`Cannot reach Spark at ${name}: ${reason}.`, hint);
}

function reasonOf({ code, details }: ServiceError, { answerMs }: Cluster): string {
  if (code === status.DEADLINE_EXCEEDED) return `it gave no answer in ${formatDuration(answerMs)}`;
  if (code === status.UNIMPLEMENTED) return 'what answers is not Spark Connect';
  if (details.includes('ECONNREFUSED')) return 'the connection was refused';
  if (details.includes('Name resolution failed')) return 'no host has that name';
  if (/wrong version number|packet length too long/.test(details)) return 'it does not speak TLS';
  if (/ECONNRESET|Connection dropped|RST_STREAM|EPIPE|Failed to connect/.test(details))
    return 'the connection was closed';
  const reason = details.replace(/^.*Last error: (Error( \[\w+\])?: )?|\.? *Resolution note:.*$/gs, '');
  return reason.trim().replace(/\.$/, '') || 'the connection was closed';
}

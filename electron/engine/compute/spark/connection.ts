import { randomUUID } from 'node:crypto';
import { Client, credentials, Metadata } from '@grpc/grpc-js';
import { TarnError, throwIfCancelled } from '../../errors.ts';
import { maskValues } from '../../secrets.ts';
import { errorInfo, isServiceError, lostError, noWorkerError, transportError } from './call-error.ts';
import { type Cluster, isLoopback } from './cluster.ts';
import { decode, encode, type Messages, type Method, type Progress, type Requests } from './protocol.ts';
import { sparkError } from './query-error.ts';

type Response<Name extends Method> = Messages[`${Name}Response`];

const LARGEST_MESSAGE = 128 * 1024 * 1024;
const HEARTBEAT_MS = 5000;
/** Cancelling and closing must not wait long for a server that has gone. */
const PARTING_MS = 5000;

/** One session on a Spark Connect server. No call outlives the signal, the server or the cluster's workers. */
export class Connection {
  private readonly client: Client;
  private readonly metadata = new Metadata();
  private readonly sessionId = randomUUID();
  /** Sent back with each call, so that a restarted server refuses it instead of running it with default settings. */
  private serverSession: string | undefined;
  private isLost = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { host, port, tls, token, headers } = cluster;
    const security = tls ? credentials.createSsl(tls.authorities) : credentials.createInsecure();
    this.client = new Client(`dns:${host}:${port}`, security, {
      'grpc.max_receive_message_length': LARGEST_MESSAGE,
      'grpc.enable_http_proxy': isLoopback(host) ? 0 : 1,
      'grpc.service_config_disable_resolution': 1,
      // A shared pool would make a retried step wait out the back-off of the one that failed.
      'grpc.use_local_subchannel_pool': 1,
    });
    for (const [name, value] of Object.entries(headers)) this.metadata.set(name, value);
    if (token) this.metadata.set('authorization', `Bearer ${token}`);
  }

  async open(conf: Record<string, string>): Promise<void> {
    const pairs = Object.entries(conf).map(([key, value]) => ({ key, value }));
    const limits = { ms: this.cluster.answerMs, signal: this.signal };
    try {
      const [response] = await this.send('Config', { operation: { set: { pairs } } }, limits);
      this.serverSession = response?.server_session ?? '';
    } catch (error) {
      throwIfCancelled(this.signal);
      throw await this.explain(error);
    }
  }

  /** `statement` is the SQL in the request, to which the positions in an error refer. */
  async call<Name extends 'ExecutePlan' | 'AnalyzePlan'>(
    method: Name,
    request: Requests[Name],
    statement?: string,
  ): Promise<Response<Name>[]> {
    throwIfCancelled(this.signal);
    const stop = new AbortController();
    const cancel = () => stop.abort();
    this.signal?.addEventListener('abort', cancel);
    // Servers close a connection that sends gRPC pings this often, so the heartbeat is a call that sets nothing.
    const heartbeat = setInterval(() => {
      const limits = { ms: this.cluster.answerMs, signal: stop.signal };
      this.send('Config', { operation: { set: { pairs: [] } } }, limits).catch((error) => stop.abort(error));
    }, HEARTBEAT_MS);
    let starving: NodeJS.Timeout | undefined;
    const onProgress = (progress: Progress) => {
      if (isWaitingForWorkers(progress)) {
        starving ??= setTimeout(() => stop.abort(noWorkerError(this.cluster)), this.cluster.workerMs);
      } else {
        clearTimeout(starving);
        starving = undefined;
      }
    };
    try {
      return await this.send(method, request, { signal: stop.signal, onProgress });
    } catch (error) {
      const cause: unknown = stop.signal.aborted ? stop.signal.reason : error;
      // Dropping the call alone would leave the job running until the server next writes to it.
      if (this.signal?.aborted || cause instanceof TarnError) await this.part('Interrupt', { which: 'ALL' });
      throwIfCancelled(this.signal);
      throw await this.explain(cause, statement);
    } finally {
      clearInterval(heartbeat);
      clearTimeout(starving);
      this.signal?.removeEventListener('abort', cancel);
      stop.abort();
    }
  }

  async close(): Promise<void> {
    if (this.serverSession !== undefined) await this.part('ReleaseSession', {});
    this.serverSession = undefined;
    this.client.close();
  }

  /** A failure here changes nothing for the caller, and the server drops an idle session by itself. */
  private async part<Name extends Method>(method: Name, request: Requests[Name]): Promise<void> {
    if (this.isLost) return;
    await this.send(method, request, { ms: PARTING_MS }).catch(() => (this.isLost = true));
  }

  /** On the wire, a call with one response is a stream of one. */
  private async send<Name extends Method>(
    method: Name,
    request: Requests[Name],
    {
      ms,
      signal,
      onProgress,
    }: { ms?: number; signal?: AbortSignal; onProgress?: (progress: Progress) => void },
  ): Promise<Response<Name>[]> {
    throwIfCancelled(signal);
    const session = {
      session_id: this.sessionId,
      server_session: this.serverSession || undefined,
      user: { user_id: this.cluster.user },
      client_type: 'tarn',
    };
    const stream = this.client.makeServerStreamRequest(
      `/spark.connect.SparkConnectService/${method}`,
      (message: object) => encode(method, message),
      (bytes) => decode(`${method}Response`, bytes),
      { ...session, ...request },
      this.metadata.clone(),
      ms === undefined ? {} : { deadline: Date.now() + ms },
    );
    const cancel = () => stream.cancel();
    signal?.addEventListener('abort', cancel);
    const responses: Response<Name>[] = [];
    return new Promise<Response<Name>[]>((resolve, reject) => {
      stream.on('data', (response: Response<Name> & { progress?: Progress }) => {
        if (response.progress) onProgress?.(response.progress);
        else responses.push(response);
      });
      stream.on('error', reject).on('end', () => resolve(responses));
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  private async explain(error: unknown, statement?: string): Promise<unknown> {
    if (!isServiceError(error)) return error;
    const mask = (text: string) => maskValues(text, this.cluster.token ? [this.cluster.token] : []);
    error.details = mask(error.details);
    const info = errorInfo(error);
    if (!info) {
      this.isLost = true;
      return transportError(error, this.cluster, this.serverSession !== undefined);
    }
    if (
      /INVALID_HANDLE\.SESSION|SparkContext (was|has been) shut ?down|stopped SparkContext/.test(
        error.details,
      )
    ) {
      return lostError(this.cluster, 'it was stopped or restarted');
    }
    // The status holds only the start of the message, and none of its causes.
    const error_id = info.metadata?.errorId;
    const [details] = error_id
      ? await this.send('FetchErrorDetails', { error_id }, { ms: PARTING_MS }).catch(() => [])
      : [];
    const messages = details?.errors.map(({ message = '' }) => mask(message)) ?? [];
    return sparkError(messages.length > 0 ? messages : [error.details], info.reason ?? '', statement);
  }
}

function isWaitingForWorkers({ stages, running_tasks = 0 }: Progress): boolean {
  return (
    running_tasks <= 0 &&
    stages.some(({ done, tasks = 0, completed_tasks = 0 }) => !done && completed_tasks < tasks)
  );
}

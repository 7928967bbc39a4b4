import { randomUUID } from 'node:crypto';
import { Client, credentials, Metadata, status } from '@grpc/grpc-js';
import { throwIfCancelled } from '../../errors.ts';
import { maskValues } from '../../secrets.ts';
import { errorInfo, isServiceError, lostError, noWorkerError, transportError } from './call-error.ts';
import { type Cluster, isLoopback } from './cluster.ts';
import {
  decodeResponse,
  encode,
  type Method,
  type Plan,
  type Progress,
  type Requests,
  type Response,
} from './protocol.ts';
import { sparkError } from './query-error.ts';

interface CallOptions<Name extends Method> {
  ms?: number;
  signal?: AbortSignal;
  /** Takes each response as it comes, in place of the returned list. */
  onResponse?: (response: Response<Name>) => void;
}

type Result = Response<'ExecutePlan'>;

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

  /** `statement` is the SQL in the plan, to which the positions in an error refer. */
  async analyse(plan: Plan, statement: string): Promise<Response<'AnalyzePlan'> | undefined> {
    const work = ({ signal }: AbortController) => this.send('AnalyzePlan', { schema: { plan } }, { signal });
    return (await this.watch(work, statement))[0];
  }

  execute(plan: Plan, statement?: string): Promise<Result[]> {
    return this.watch(async (stop) => {
      const results: Result[] = [];
      let starving: NodeJS.Timeout | undefined;
      await this.follow(plan, stop.signal, (response) => {
        if (!response.progress) results.push(response);
        if (response.progress && isWaitingForWorkers(response.progress)) {
          starving ??= setTimeout(() => stop.abort(noWorkerError(this.cluster)), this.cluster.workerMs);
        } else {
          clearTimeout(starving);
          starving = undefined;
        }
      }).finally(() => clearTimeout(starving));
      return results;
    }, statement);
  }

  /**
   * Only a reattachable job is ended by the server when its client has vanished. The server closes the stream of
   * such a job every few minutes, and the client asks for the rest. That also mends a dropped connection.
   */
  private async follow(plan: Plan, signal: AbortSignal, receive: (response: Result) => void): Promise<void> {
    const operation_id = randomUUID();
    const seen: { lastId?: string; isComplete?: boolean; hasDropped?: boolean } = {};
    const onResponse = (response: Result) => {
      seen.lastId = response.response_id;
      seen.isComplete ||= response.complete !== undefined;
      seen.hasDropped = false;
      receive(response);
    };
    const forgiveOnce = (error: unknown) => {
      if (seen.hasDropped || !isDropped(error)) throw error;
      seen.hasDropped = true;
    };
    const start = { plan, operation_id, options: [{ reattach: { reattachable: true } }] };
    await this.send('ExecutePlan', start, { signal, onResponse }).catch(forgiveOnce);
    while (!seen.isComplete) {
      const rest = { operation_id, last_response_id: seen.lastId };
      await this.send('ReattachExecute', rest, { signal, onResponse }).catch(forgiveOnce);
    }
  }

  /** Stops `work` when the signal fires or the server falls silent, and explains its errors. */
  private async watch<T>(work: (stop: AbortController) => Promise<T>, statement?: string): Promise<T> {
    throwIfCancelled(this.signal);
    const stop = new AbortController();
    const cancel = () => stop.abort();
    this.signal?.addEventListener('abort', cancel);
    // A gRPC server may close a connection that pings this often, so the heartbeat is a call that sets nothing.
    const heartbeat = setInterval(() => {
      const limits = { ms: this.cluster.answerMs, signal: stop.signal };
      this.send('Config', { operation: { set: { pairs: [] } } }, limits).catch((error: unknown) => {
        if (!isDropped(error)) stop.abort(error);
      });
    }, HEARTBEAT_MS);
    try {
      return await work(stop);
    } catch (error) {
      const cause: unknown = stop.signal.aborted ? stop.signal.reason : error;
      // Dropping the call alone would leave the job running for minutes.
      if (!isServiceError(cause) || !errorInfo(cause)) await this.part('Interrupt', { which: 'ALL' });
      throwIfCancelled(this.signal);
      throw await this.explain(cause, statement);
    } finally {
      clearInterval(heartbeat);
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
    { ms, signal, onResponse }: CallOptions<Name>,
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
      (bytes) => decodeResponse(method, bytes),
      { ...session, ...request },
      this.metadata.clone(),
      ms === undefined ? {} : { deadline: Date.now() + ms },
    );
    const cancel = () => stream.cancel();
    signal?.addEventListener('abort', cancel);
    const responses: Response<Name>[] = [];
    return new Promise<Response<Name>[]>((resolve, reject) => {
      stream.on('data', onResponse ?? ((response: Response<Name>) => responses.push(response)));
      stream.on('error', reject).on('end', () => resolve(responses));
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  private async explain(error: unknown, statement?: string): Promise<unknown> {
    if (!isServiceError(error)) return error;
    const mask = (text: string) => maskValues(text, this.cluster.token ? [this.cluster.token] : []);
    error.details = mask(error.details);
    const info = errorInfo(error);
    if (!info) return transportError(error, this.cluster, this.serverSession !== undefined);
    if (/INVALID_HANDLE|SparkContext (was|has been) shut ?down|stopped SparkContext/.test(error.details)) {
      return lostError(this.cluster, 'it was restarted, or has dropped the session');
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

function isDropped(error: unknown): boolean {
  return isServiceError(error) && error.code === status.UNAVAILABLE && !errorInfo(error);
}

/**
 * A lost task counts as ended, so only `done` says that a stage is finished. A stage whose output Spark reuses is
 * never done, but it has no ended task and is not the newest.
 */
function isWaitingForWorkers({ stages, running_tasks = 0 }: Progress): boolean {
  const newest = Math.max(...stages.map(({ id = 0 }) => id));
  return (
    running_tasks <= 0 &&
    stages.some(({ id = 0, done, ended_tasks }) => !done && (ended_tasks || id === newest))
  );
}

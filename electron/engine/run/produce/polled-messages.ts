import { systemClock } from '../../clock.ts';
import { utcDate } from '../../days.ts';
import { type Problem, TarnError } from '../../errors.ts';
import { httpRequests, type PlannedHttp } from '../../plan/http-requests.ts';
import type { SourceStep } from '../../plan/step.ts';
import type { Secrets } from '../../secrets.ts';
import { HttpClient } from '../../sources/http/client.ts';
import { fetchReply } from '../../sources/http/fetch-reply.ts';
import type { Message } from '../../sources/kafka/producer.ts';

export interface Polling {
  /** Milliseconds from the start of one poll to the start of the next. */
  interval: number;
  /** How many polls, failed ones included. */
  count: number;
  signal: AbortSignal;
  warn: (problem: Problem) => void;
}

/** A message for each record of each reply, keyed by its request's name, which keeps one item's records in order. */
export async function* polledMessages(
  step: SourceStep & { http: PlannedHttp },
  secrets: Secrets,
  { interval, count, signal, warn }: Polling,
  clock = systemClock,
): AsyncGenerator<Message[]> {
  const client = new HttpClient(step.http.config, { signal });
  let wasAnswered = false;
  for (let poll = 1; ; poll++) {
    const started = clock.now();
    const date = utcDate(started);
    for (const request of httpRequests({ ...step, http: { ...step.http, date } }, secrets)) {
      try {
        const { name, text, records = [text], echoedSecret } = await fetchReply(client, request);
        if (echoedSecret) warn({ message: `${name} held a secret, which is sent as *****.` });
        wasAnswered = true;
        yield records.map((value) => ({ key: name.replace(/^http\//, ''), value }));
      } catch (error) {
        if (signal.aborted) return;
        if (!(error instanceof TarnError) || error.code !== 'remote') throw error;
        warn({ ...error.problem, message: `${request.name} was not sent. ${error.message}` });
      }
    }
    if (poll >= count) break;
    // The clock may have been set back.
    await clock.sleep(Math.min(interval, Math.max(0, started + interval - clock.now())), signal);
    if (signal.aborted) return;
  }
  if (!wasAnswered) throw new TarnError('remote', 'No request was answered.', { hint: 'See the warnings.' });
}

import type { ServerResponse } from 'node:http';
import type { ApiEvent } from '../api/contract.ts';

const EVENTS_KEPT = 1000;
const MAX_UNSENT_BYTES = 16 * 1024 * 1024;

/** Streams numbered events as JSON Lines, and keeps the latest for clients that reconnect. */
export class EventFeed {
  private position = 0;
  private readonly kept: string[] = [];
  private readonly clients = new Set<ServerResponse>();

  publish(event: ApiEvent): void {
    const text = line(++this.position, event);
    if (this.kept.push(text) > EVENTS_KEPT) this.kept.shift();
    for (const client of this.clients) {
      // A client that has stopped reading catches up when it reconnects.
      if (client.writableLength > MAX_UNSENT_BYTES) client.destroy();
      else client.write(text);
    }
  }

  /** Sends what happened since position `after`, a line with no event to say so, and then each new event. */
  attach(response: ServerResponse, after = this.position): void {
    const missed = this.position - after;
    const backlog =
      missed >= 0 && missed <= this.kept.length
        ? this.kept.slice(this.kept.length - missed).join('')
        : line(this.position, { type: 'workspace-changed' });
    response.writeHead(200, { 'content-type': 'application/x-ndjson' });
    response.write(backlog + line(this.position));
    this.clients.add(response);
    response.once('close', () => this.clients.delete(response));
  }

  end(): void {
    for (const client of this.clients) client.end();
    this.clients.clear();
  }
}

function line(position: number, event?: ApiEvent): string {
  return `${JSON.stringify({ position, event })}\n`;
}

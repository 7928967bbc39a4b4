import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { App } from '../api/app.ts';
import { type Download, downloads } from '../api/downloads.ts';
import { Refusal } from './guards.ts';

export async function sendDownload(app: App, ticket: string, response: ServerResponse): Promise<void> {
  const send = async ({ path, name }: Download) => {
    response.writeHead(200, {
      'content-type': 'application/octet-stream',
      // With this, a browser knows a download that was cut short from a whole one.
      'content-length': (await stat(path)).size,
      'content-disposition': `attachment; filename*=UTF-8''${encodeName(name)}`,
      'cache-control': 'no-store',
    });
    // The browser reports a broken download itself, and there is no other way left to tell it.
    await pipeline(createReadStream(path), response).catch(() => {});
  };
  if (app.root !== undefined && (await app.service(downloads).redeem(ticket, send))) return;
  throw new Refusal(404, 'This download has been used or has expired.', 'Export the result again.');
}

/** RFC 8187 reserves a few characters that a URL does not. */
function encodeName(name: string): string {
  return encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}

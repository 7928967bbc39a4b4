import { z } from 'zod';

const PLACEHOLDERS = ['$reply', '$requested_at', '$received_at'];

export const wrapConfig = z.record(z.string(), z.json()).superRefine((wrap, context) => {
  const used = textsIn(wrap).filter((text) => /^\$[a-z_]+$/i.test(text));
  const unknown = used.find((text) => !PLACEHOLDERS.includes(text));
  if (unknown) context.addIssue(`There is no ${unknown}. Use ${PLACEHOLDERS.join(', ')}.`);
  else if (!used.includes('$reply'))
    context.addIssue('One value must be $reply, or the reply would be lost.');
});

export type Wrap = z.infer<typeof wrapConfig>;

/** The one line of JSON that stands for a reply. `reply` is JSON text, and is not parsed, so long numbers stay exact. */
export function wrapReply(wrap: Wrap, reply: string, requestedAt: Date, receivedAt: Date): string {
  const filled = new Map<unknown, string>([
    // In JSON, a line can end only between values.
    ['$reply', reply.replace(/[\r\n]+/g, ' ')],
    ['$requested_at', timeText(requestedAt)],
    ['$received_at', timeText(receivedAt)],
  ]);
  const write = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(write).join(',')}]`;
    if (typeof value !== 'object' || value === null) return filled.get(value) ?? JSON.stringify(value);
    const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${write(member)}`);
    return `{${members.join(',')}}`;
  };
  return write(wrap);
}

function timeText(time: Date): string {
  return JSON.stringify(time.toISOString().replace('Z', ''));
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

import { expect, it } from 'vitest';
import { Offsets } from './offsets.ts';

const INPUT = { connection: { brokers: 'a:1' }, topic: 't', start: 'earliest' as const };
const topicEndingAt = (end) => ({ id: 'one', partitions: [{ partition: 0, start: 0, end }] });

it('explains a saved offset beyond the end, and moves both tables back only when allowed', () => {
  const first = new Offsets(INPUT, topicEndingAt(90), { table: new Map(), rejects: new Map() });
  first.cursors[0].position = 90;
  const marks = first.marksAfter(new Set([0]));
  expect(() => new Offsets(INPUT, topicEndingAt(70), marks)).toThrow(/is 90, but it ends at 70/);

  const rewound = new Offsets(INPUT, topicEndingAt(70), marks, true);
  expect(rewound.warnings).toHaveLength(1);
  expect(new Offsets(INPUT, topicEndingAt(95), rewound.marksAfter(new Set())).cursors).toMatchObject([
    { position: 70, rejectsNext: 70, isCatchingUp: false },
  ]);
});

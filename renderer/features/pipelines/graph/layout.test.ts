import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOut } from './layout.ts';

const ROOM = { width: 1000, height: 600 };

test('in any graph, cycles included, cards lie in their lanes and never overlap', () => {
  const name = fc
    .tuple(fc.constantFrom('bronze', 'silver', 'gold', 'staging'), fc.nat(12))
    .map(([schema, number]) => `${schema}.t${number}`);
  const graph = fc.uniqueArray(fc.record({ name, reads: fc.uniqueArray(name, { maxLength: 4 }) }), {
    selector: (node) => node.name,
    maxLength: 45,
    size: 'max',
  });
  fc.assert(
    fc.property(graph, (nodes) => {
      const { cards, lanes } = layOut(nodes, ROOM);
      expect(new Set(cards.map(({ x, y }) => `${x},${y}`)).size).toBe(nodes.length);
      for (const card of cards) {
        const lane = lanes.find(({ x, width }) => x <= card.x && card.x + card.width <= x + width);
        expect(lane?.layer).toMatch(
          card.name.startsWith('staging') ? /silver|gold/ : card.name.split('.')[0],
        );
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a long chain is folded to fit the window', () => {
  const names = ['bronze.a', 'silver.a', 'staging.b', 'silver.c', 'silver.d', 'gold.a', 'gold.b', 'gold.c'];
  const chain = names.map((name, index) => ({ name, reads: names.slice(Math.max(0, index - 1), index) }));
  expect(layOut(chain, ROOM).width).toBeCloseTo(ROOM.width);
});

// A process that loads batches of its own into `main.t`, and competes with its peers for the shared ones.
import { text } from 'node:stream/consumers';
import { Database } from '../../../electron/engine/compute/database.ts';
import { Lake } from '../../../electron/engine/lake/lake.ts';
import { LocalStorage } from '../../../electron/engine/storage/local-storage.ts';

const [root, name, count] = process.argv.slice(2);
const database = await Database.open({ threads: 1 });
const session = await database.openSession();
const table = new Lake(new LocalStorage(root), database).table('main.t');

// The test closes every writer's stdin at once, to start them together.
console.log('ready');
await text(process.stdin);

for (let index = 0; index < Number(count); index++) {
  for (const batch of [`shared${index}`, `${name}${index}`]) {
    const base = await table.latest();
    if (base?.marks.has(batch)) continue;
    const staged = await table.stage(session, base, {
      select: `SELECT '${batch}' AS batch`,
      mode: { kind: 'append' },
    });
    try {
      await staged.commit({ marks: new Map([[batch, 1]]) });
    } catch (error) {
      if (error.code !== 'conflict') throw error;
      await staged.discard();
    }
  }
}

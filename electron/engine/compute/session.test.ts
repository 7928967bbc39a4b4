import { afterAll, expect, it } from 'vitest';
import { Database } from './database.ts';

const database = await Database.open();
afterAll(() => database.close());

const CATALOGS = "FROM duckdb_databases() WHERE database_name LIKE 'tarn%'";

it('has a catalog only from its first query until it closes', async () => {
  await database.withSession(async (observer) => {
    await database.withSession(async () => expect(await observer.count(CATALOGS)).toBe(1));
    await database.withSession(async (session) => {
      const early = await Promise.all([session.count(CATALOGS), session.count(CATALOGS)]);
      expect(early).toEqual([2, 2]);
    });
    expect(await observer.count(CATALOGS)).toBe(1);
  });
});

it('runs no query that is cancelled while the catalog is being made', async () => {
  const controller = new AbortController();
  await database.withSession(async (session) => {
    const counted = session.count('SELECT 1');
    controller.abort();
    await expect(counted).rejects.toMatchObject({ code: 'cancelled' });
  }, controller.signal);
});

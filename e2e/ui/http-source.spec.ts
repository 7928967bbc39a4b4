import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { json, startReplayServer } from '../support/replay-server.ts';
import { expect, expectAccessible, test } from './fixtures.ts';

const MANIFEST = 'pipelines/shop/pipeline.yml';

test('an HTTP source is set up in a form, and tested there and in Settings', async ({ page, launch }) => {
  const server = await startReplayServer();
  try {
    server.on('/orders', json({ error: 'who are you' }, 401), json({ data: [{ id: 1 }, { id: 2 }] }));
    const files = { [MANIFEST]: 'description: A shop\n' };
    const { root } = await launch({ workspace: 'empty', files, route: '#/pipelines' });
    await page.getByRole('button', { name: 'New', exact: true }).click();
    await page.getByRole('menuitem', { name: 'Source' }).click();
    await page.getByRole('textbox', { name: 'Name' }).fill('orders');
    await page.getByRole('radio', { name: 'HTTP', exact: true }).click();
    await page.getByRole('textbox', { name: 'Address' }).fill(`${server.url}/orders`);
    await page.getByRole('textbox', { name: 'Query params' }).fill('limit: 50\nzip=007');
    await page.getByRole('textbox', { name: 'Path to the records' }).fill('data');
    await page.getByRole('combobox', { name: 'Pages' }).selectOption('Offset');
    await page.getByRole('textbox', { name: 'Page param' }).fill('skip');

    const button = page.getByRole('button', { name: 'Test bronze.orders' });
    await button.click();
    await expect(page.getByRole('alert')).toContainText(/401 Unauthorized.*Check the API key/);
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Create source' }).click();
    await expect(page.getByRole('dialog')).toBeHidden();
    expect(parse(readFileSync(join(root, MANIFEST), 'utf8')).sources.orders.http).toEqual({
      url: `${server.url}/orders`,
      query: { limit: 50, zip: '007' },
      records: 'data',
      pagination: { type: 'offset', param: 'skip' },
    });

    await page.getByRole('link', { name: 'Settings' }).click();
    await button.click();
    await expect(page.getByRole('list', { name: 'Connections' })).toContainText(
      'answered 200 with 2 records',
    );
    expect(server.requests.map(({ url }) => url.search)).toEqual(Array(2).fill('?limit=50&zip=007&skip=0'));
  } finally {
    await server.close();
  }
});

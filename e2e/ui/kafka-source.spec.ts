import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { expect, expectAccessible, test } from './fixtures.ts';

const MANIFEST = 'pipelines/shop/pipeline.yml';

test('a Kafka source is set up in a form, with its password left out', async ({ page, launch }) => {
  const files = { [MANIFEST]: 'description: A shop\n' };
  const { root } = await launch({ workspace: 'empty', files, route: '#/pipelines' });
  await page.getByRole('button', { name: 'New', exact: true }).click();
  await page.getByRole('menuitem', { name: 'Source' }).click();
  await page.getByRole('textbox', { name: 'Name' }).fill('sales');
  await page.getByRole('radio', { name: 'Kafka', exact: true }).click();
  await page.getByRole('textbox', { name: 'Topic' }).fill('shop-sales');
  await page.getByRole('textbox', { name: 'Brokers' }).fill('127.0.0.1:9092');
  await page.getByRole('combobox', { name: 'Encryption' }).selectOption('TLS with certificate files');
  await page.getByRole('textbox', { name: 'Authority file' }).fill('ca.pem');
  await page.getByRole('combobox', { name: 'Sign-in' }).selectOption('SCRAM-SHA-256');
  await page.getByRole('textbox', { name: 'User name' }).fill('analyst');
  await page.getByRole('textbox', { name: 'Password variable' }).fill('SHOP_PASSWORD');

  // The secret is missing, so the test stops before it connects.
  const button = page.getByRole('button', { name: 'Test the topic of bronze.sales' });
  await button.click();
  await expect(page.getByRole('alert')).toContainText('The secret SHOP_PASSWORD is not set');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Create source' }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(parse(readFileSync(join(root, MANIFEST), 'utf8')).sources.sales.kafka).toEqual({
    topic: 'shop-sales',
    brokers: '127.0.0.1:9092',
    tls: { ca_file: 'ca.pem' },
    sasl: { mechanism: 'scram-sha-256', username: 'analyst', password: "{{ env_var('SHOP_PASSWORD') }}" },
  });

  await page.getByRole('link', { name: 'Settings' }).click();
  await expect(page.getByRole('list', { name: 'Connections' })).toContainText('Kafka 127.0.0.1:9092');
  await expect(button).toBeVisible();
});

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeFiles } from '../support/temp.ts';
import { expectEditorText, setEditorText } from './editor.ts';
import { expect, expectAccessible, test } from './fixtures.ts';

const FILE = 'pipelines/shop/dashboards/sales.yml';
const HOSTILE = '=1+1</style><img src=//example.invalid/x onerror=alert(1)>';

const yaml = `# Reviewed every Monday.
title: Sales </title>
filters:
  - { name: least, label: At least, type: number, default: 2 }
tiles:
  # The first thing that people ask.
  - title: By shop
    sql: |
      from (values ('Ash', 9007199254740993, 3), ('${HOSTILE}', 5, 4)) t(shop, code, n)
      where n >= $least
    chart:
      type: bar # a pie was harder to read
      x: shop
      y: n
  # Only the first rows are drawn.
  - title: Many
    sql: select i from range(1500) t(i)
    chart: { type: table }
`;

const files = { 'pipelines/shop/pipeline.yml': '', [FILE]: yaml };

function controls(page) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const choose = async (menu, item) => {
    await button(menu).click();
    await page.getByRole('menuitem', { name: item, exact: true }).click();
  };
  return { button, choose, tile: (name) => page.getByRole('figure', { name, exact: true }) };
}

test('edits tiles and dashboards, and the YAML keeps its comments', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'empty', files, route: '#/dashboards' });
  const { button, choose, tile } = controls(page);
  const written = () => readFileSync(join(root, FILE), 'utf8');
  const titles = page.getByRole('figure').getByRole('heading');

  await test.step('edit a tile', async () => {
    await choose('Actions for By shop', 'Edit');
    await page.getByLabel('Kind').selectOption('line');
    await page.getByLabel('Y axis unit').fill('kg');
    await expect(tile('Preview')).toContainText('n (kg)');
    await expectEditorText(page, 'Tile SQL', /\$least/);
    await expectAccessible(page);
    await button('Save tile').click();
    await expect(tile('By shop').locator('.recharts-line-curve')).toHaveCount(1);
    expect(written().replace(/ y:\s+{?\s*column: n,?\s+unit: kg *}?/, ' y: n')).toBe(
      yaml.replace('type: bar', 'type: line'),
    );
    expect(written()).toContain('unit: kg');
  });

  await test.step('add, move and remove', async () => {
    await button('Add tile').click();
    await page.getByLabel('Title', { exact: true }).fill('Total');
    await setEditorText(page, 'Tile SQL', 'select 40 + $least as n');
    await expect(page.getByLabel('Kind')).toHaveValue('kpi');
    await button('Save tile').click();
    await expect(tile('Total')).toContainText('42');
    await choose('Actions for By shop', 'Move later');
    await expect(titles).toHaveText(['Many', 'By shop', 'Total']);
    await choose('Actions for Many', 'Remove');
    await button('Remove tile').click();
    await expect(titles).toHaveText(['By shop', 'Total']);
    expect(written()).toContain('tiles:\n  # The first thing that people ask.\n  - title: By shop');
  });

  await test.step('edit the YAML, here and outside', async () => {
    await button('Edit YAML').click();
    const editor = page.getByRole('region', { name: 'YAML editor' });
    await setEditorText(page, 'Dashboard YAML', yaml.replace('select i', 'select nope'));
    await expect(editor).toContainText(/line 17.*nope/s);
    writeFiles(root, { [FILE]: yaml.replace('Many', 'Outside') });
    await expect(titles).toHaveText(['By shop', 'Outside']);
    await expect(editor).toContainText('changed while you were editing');
    await setEditorText(page, 'Dashboard YAML', yaml);
    await button('Overwrite').click();
    await expect(titles).toHaveText(['By shop', 'Many']);
    await button('Close').click();
  });

  await test.step('create, rename and delete', async () => {
    await choose('Dashboard actions', 'New dashboard');
    await page.getByLabel('Dashboard title').fill('Costs');
    await button('Create').click();
    await expect(page.getByText('No tiles yet')).toBeVisible();
    await choose('Dashboard actions', 'Rename');
    await page.getByLabel('Dashboard title').fill('Spending');
    await button('Rename').click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Spending');
    const created = join(root, 'pipelines/shop/dashboards/costs.yml');
    expect(readFileSync(created, 'utf8')).toBe('title: Spending\n');
    await choose('Dashboard actions', 'Delete');
    await button('Delete dashboard').click();
    await expect(titles).toHaveText(['By shop', 'Many']);
    expect(existsSync(created)).toBe(false);
  });
});

test('shows what is behind a tile, and exports PNG, CSV and HTML', async ({
  page,
  launch,
  browser,
}, info) => {
  await launch({ workspace: 'empty', files, route: '#/dashboards' });
  const { button, choose, tile } = controls(page);
  const bars = '.recharts-bar-rectangle path';
  const download = async (start) => {
    const [file] = await Promise.all([page.waitForEvent('download'), start()]);
    const path = info.outputPath(file.suggestedFilename());
    await file.saveAs(path);
    return path;
  };
  await expect(tile('By shop').locator(bars)).toHaveCount(2);
  await expect(tile('Many')).toContainText('The first 1,000');

  await test.step('data and SQL', async () => {
    await choose('Actions for By shop', 'Show data');
    await expect(page.getByRole('dialog').getByRole('grid')).toContainText(/9,?007,?199,?254,?740,?993/);
    await page.getByRole('tab', { name: 'SQL' }).click();
    await expectEditorText(page, 'SQL of By shop', /n >= CAST\('2' AS DOUBLE\)/);
    await button('Close').click();
  });

  await test.step('CSV', async () => {
    const csv = async (name) =>
      readFileSync(await download(() => choose(`Actions for ${name}`, 'Save as CSV')), 'utf8')
        .trim()
        .split(/\r?\n/);
    const [, ash, hostile] = await csv('By shop');
    expect(ash).toBe('Ash,9007199254740993,3');
    expect(hostile.replaceAll('"', '')).toBe(`'${HOSTILE},5,4`);
    expect(await csv('Many')).toHaveLength(1501);
  });

  await test.step('PNG', async () => {
    const png = readFileSync(await download(() => choose('Actions for By shop', 'Save as PNG')));
    const pixels = await page.evaluate(
      async (bytes) => {
        const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
        const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
        context.drawImage(image, 0, 0);
        const count = (height, wanted) =>
          new Uint32Array(context.getImageData(0, 0, image.width, height).data.buffer).filter(
            (each) => each === wanted,
          ).length;
        // The first series' blue and the text colour, as ABGR.
        return { bars: count(image.height, 0xffb27200), title: count(70, 0xff292214) };
      },
      [...png],
    );
    expect(pixels.bars).toBeGreaterThan(20_000);
    expect(pixels.title).toBeGreaterThan(100);
  });

  await test.step('HTML', async () => {
    const url = pathToFileURL(await download(() => button('Export HTML').click())).href;
    const opened = await browser.newPage({ offline: true });
    const events = [];
    opened.on('request', (request) => events.push(request.url()));
    opened.on('console', (message) => events.push(message.text()));
    await opened.goto(url);
    await expect(opened).toHaveTitle('Sales </title>');
    await expect(opened.locator('header')).toHaveText('Sales </title>At least: 2');
    const chart = opened.getByRole('figure', { name: 'By shop' });
    await expect(chart.locator(bars).first()).toHaveCSS('fill', 'rgb(0, 114, 178)');
    const size = (figure) => figure.locator(bars).last().boundingBox();
    expect((await size(chart)).height).toBeCloseTo((await size(tile('By shop'))).height, 1);
    await expect(chart).toContainText('=1+1</style><img');
    await expect(opened.locator('img, script, button')).toHaveCount(0);
    expect(events).toEqual([url]);
    await opened.close();
  });
});

test('pins a chart in a workspace without a pipeline, but not one of a local file', async ({
  page,
  launch,
}) => {
  const { root } = await launch({
    workspace: 'empty',
    files: { 'a.csv': 'shop,n\nAsh,1\nAsh,2\nElm,4\n' },
    route: '#/sql',
  });
  const { button, tile } = controls(page);
  const chart = async (sql, title) => {
    await setEditorText(page, 'SQL query', sql);
    await page.keyboard.press('ControlOrMeta+Enter');
    await page.getByRole('radio', { name: 'Chart' }).check();
    await expect(page.getByRole('region', { name: 'Chart of the result' })).toContainText(title);
    await button('Pin to a new dashboard').click();
  };
  await chart("from 'a.csv'", 'Sum of n by shop');
  await expect(page.getByRole('dialog')).toContainText('a dashboard can read only lake tables');
  await expect(button('Pin')).toBeDisabled();
  await button('Cancel').click();
  await button('Edit chart').click();

  await chart("select 'c' || i % 3 as city, i from range(100000) t(i);", 'Sum of i by city');
  await button('Show on dashboard').click();
  await expect(tile('Sum of i by city').locator('.recharts-bar-rectangle path')).toHaveCount(3);
  expect(readFileSync(join(root, 'pipelines/reports/dashboards/pinned-charts.yml'), 'utf8')).toContain(
    'aggregate: sum',
  );
});

import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from '@playwright/test';
import { projectRoot } from '../../support/paths.ts';
import { startServer } from '../../support/server.ts';
import { writeFiles } from '../../support/temp.ts';
import { timeRun } from '../contenders/tarn.ts';
import { largeTable } from '../large-table.ts';
import { type Measure, NAMES } from '../report/results.ts';
import { initWorkspace, tarnEnvironment } from '../workload.ts';

const PATIENCE_MS = 120_000;

/** A person looks at one screen before opening the next. */
const PAUSE_MS = 1000;

/** A tile whose query has answered, and which has drawn the answer. */
const DRAWN_TILE = `figure[aria-busy="false"]:not([data-tables="[]"]):has([data-chart] svg path, [data-chart="kpi"] p)`;

/** An element must match `shown`, with text in it, and none may match `pending`. */
interface Goal {
  route?: string;
  shown: string;
  pending?: string;
}

const allTiles = (route: string, table: string): Goal => ({
  route,
  shown: `${DRAWN_TILE}[data-tables*="${table}"]`,
  pending: `figure:not(${DRAWN_TILE})`,
});

export async function workbench(rounds: number): Promise<Measure[]> {
  const root = await initWorkspace('workbench');
  writeFiles(root, { 'pipelines/large/models/gold/large.sql': largeTable(10_000_000) });
  await timeRun(root);
  const browser = await launchChromium();
  try {
    // The first visit warms the browser and the disk, as on any launch but a user's first.
    await visit(browser, root);
    const visits: Awaited<ReturnType<typeof visit>>[] = [];
    for (let round = 0; round < rounds; round++) visits.push(await visit(browser, root));
    return (['launch', 'grid', 'dashboard'] as const).map((key) => ({
      name: NAMES[key],
      samples: { tarn: visits.map((times) => ({ ms: times[key] })) },
    }));
  } finally {
    await browser.close();
  }
}

/** The browser of the UI tests, which can reach nothing but loopback. */
async function launchChromium(): Promise<Browser> {
  const { ensureChromium } = await import(pathToFileURL(join(projectRoot, 'scripts', 'chromium.js')).href);
  const { chromium } = await import('@playwright/test');
  const { default: config } = await import('../../../playwright.config.ts');
  return chromium.launch({ ...config.use?.launchOptions, executablePath: await ensureChromium() });
}

/** A new server and a new browser profile, so that no query and no file is answered from a cache. */
async function visit(browser: Browser, workspace: string) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const started = performance.now();
  const server = await startServer({ workspace, home: tarnEnvironment.TARN_HOME });
  try {
    const first = '#/dashboards/ecommerce/sales.yml';
    await page.goto(server.url + first, { waitUntil: 'commit' });
    await reach(page, { shown: DRAWN_TILE });
    const launch = performance.now() - started;
    await reach(page, allTiles(first, 'gold.daily_revenue'));
    const dashboard = await reach(page, allTiles('#/dashboards/weather/weather.yml', 'gold.q1_'));
    await reach(page, { route: '#/lake', shown: 'a[href^="#/lake/"]' });
    const firstCell = '[aria-rowcount="10000001"][aria-busy="false"] [role="gridcell"]';
    return { launch, dashboard, grid: await reach(page, { route: '#/lake/gold.large', shown: firstCell }) };
  } finally {
    await page.close();
    await server.stop();
  }
}

/** Goes to the route, and gives the time until the goal has been painted, by the page's own clock. */
async function reach(page: Page, goal: Goal): Promise<number> {
  if (goal.route) await sleep(PAUSE_MS);
  return page.evaluate(
    async ({ route, shown, pending, patience }) => {
      const started = performance.now();
      const isReached = () =>
        document.querySelector(shown)?.textContent && !(pending && document.querySelector(pending));
      if (route) location.hash = route;
      do {
        if (performance.now() - started > patience)
          throw new Error(`${location.hash} never showed ${shown}.`);
        await new Promise(requestAnimationFrame);
      } while (!isReached());
      // A frame's callbacks run before it is painted, and a timer after.
      await new Promise((resolve) => setTimeout(resolve));
      return performance.now() - started;
    },
    { ...goal, patience: PATIENCE_MS },
  );
}

import { defineConfig } from '@playwright/test';
import { setTemporaryHome } from './e2e/support/temporary-home.ts';
import { ensureChromium } from './scripts/chromium.js';

// Workers load this file again, and inherit the answer.
process.env.TARN_CHROMIUM = await ensureChromium();

setTemporaryHome();

/** `npm test` has five minutes, which is time for the main journeys. `npm run test:screens` runs the rest. */
const JOURNEYS = '{first-launch,pipelines,lake,sql,grid,workbench,desktop,electron}.spec.ts';

export default defineConfig({
  testDir: 'e2e/ui',
  projects: [
    { name: 'journeys', testMatch: JOURNEYS },
    { name: 'screens', testMatch: '*.spec.ts', testIgnore: JOURNEYS },
  ],
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: {
    viewport: { width: 1280, height: 720 },
    contextOptions: { reducedMotion: 'reduce' },
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: process.env.TARN_CHROMIUM,
      args: [
        // Without a graphics card, emulating one costs more than drawing without it.
        '--disable-gpu',
        '--disable-software-rasterizer',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-domain-reliability',
        '--disable-sync',
        '--no-pings',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ],
    },
  },
});

import { onTestFinished } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { clientOf } from '../api/conformance.ts';
import { launchDesktop, type Scenario } from './launch.ts';

/** The desktop app with its window showing, and a client in the page's place. It ends with the test. */
export async function startDesktop(scenario: Partial<Scenario> = {}) {
  const home = scenario.home ?? tempDirectory();
  const desktop = launchDesktop({ ...scenario, home });
  onTestFinished(() => desktop.kill());
  await desktop.next('shown');
  return { ...desktop, ...clientOf(desktop.openPage()), home };
}

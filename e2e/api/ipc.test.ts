import { afterAll, beforeAll } from 'vitest';
import { makeTempDirectory, removeDirectory } from '#support/temp';
import { launchDesktop } from '../desktop/launch.ts';
import { describeTransport } from './conformance.ts';

const home = makeTempDirectory();
let desktop;
let transport;

beforeAll(async () => {
  desktop = launchDesktop({ home });
  await desktop.next('shown');
  transport = desktop.openPage();
});

afterAll(async () => {
  await desktop?.kill();
  removeDirectory(home);
});

describeTransport('IPC, from the built main and preload bundles', () => transport);

import { afterAll, beforeAll } from 'vitest';
import { endpointOf, startServer } from '#support/server';
import { makeTempDirectory, removeDirectory } from '#support/temp';
import { createHttpTransport } from '../../renderer/api/http-transport.ts';
import { describeTransport } from './conformance.ts';

const home = makeTempDirectory();
let server;

beforeAll(async () => {
  server = await startServer({ home });
});

afterAll(async () => {
  await server?.stop();
  removeDirectory(home);
});

describeTransport('loopback', () => createHttpTransport(endpointOf(server.url)));

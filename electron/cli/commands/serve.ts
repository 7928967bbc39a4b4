import { InvalidArgumentError, type Command } from 'commander';
import { workspaceOption } from '../context.ts';
import { onStopSignal } from '../stop-signal.ts';

export function register(program: Command): void {
  program
    .command('serve')
    .description('serve the workbench to a browser on this machine')
    .option('--port <number>', 'the port on 127.0.0.1; 0 picks a free one', parsePort, 0)
    .action(({ port }: { port: number }, command: Command) => serve(workspaceOption(command), port));
}

/** Prints the URL, and resolves once a signal has stopped the server. */
export async function serve(workspace: string | undefined, port: number, onReady?: (url: string) => void) {
  const [{ App }, { loadRendererFiles }, { startServer }] = await Promise.all([
    import('../../api/app.ts'),
    import('../../server/renderer-files.ts'),
    import('../../server/server.ts'),
  ]);
  const app = new App('browser');
  try {
    await app.launch(workspace);
    const server = await startServer(app, await loadRendererFiles(), port);
    const stopped = new Promise<void>(onStopSignal);
    console.log(server.url);
    console.error(`Tarn is serving ${app.root ?? 'the workbench'}. Press Ctrl+C to stop.`);
    onReady?.(server.url);
    await stopped;
    await Promise.all([server.close(), app.close()]);
  } finally {
    await app.close();
  }
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
}

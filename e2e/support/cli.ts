import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { projectRoot } from './paths.ts';

export const cliPath = join(projectRoot, 'dist/tarn.cjs');

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

/** Runs the built command line in a workspace. */
export function tarn(workspace: string, args: string[], env: Record<string, string> = {}) {
  const options = { env: { ...process.env, ...env }, maxBuffer: 1 << 30 };
  return new Promise<Outcome>((resolve) => {
    execFile(process.execPath, [cliPath, ...args, '-w', workspace], options, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
    );
  });
}

/** The parsed output of a command that must succeed. */
export async function tarnJson(workspace: string, args: string[], env?: Record<string, string>) {
  const { code, stdout, stderr } = await tarn(workspace, args, env);
  if (code !== 0) throw new Error(`tarn ${args.join(' ')} exited with ${code}:\n${stderr}`);
  return JSON.parse(stdout);
}

export function sql(workspace: string, query: string) {
  return tarnJson(workspace, ['sql', query, '--format', 'json']);
}

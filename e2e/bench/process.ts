import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

const SAMPLE_MS = 20;
const TICK_MS = 10;

/** One measurement. Only Linux gives more than the time. */
export interface Sample {
  ms: number;
  cpuMs?: number;
  peakBytes?: number;
  readBytes?: number;
  spilledBytes?: number;
  /** Milliseconds for each table. Steps can overlap, and so add up to more than the whole. */
  steps?: Record<string, number>;
}

/** Runs a program that must succeed, and measures it and its children from start to exit. */
export async function timeProcess(
  command: string,
  args: string[],
  { cwd, env }: { cwd?: string; env?: Record<string, string> } = {},
): Promise<{ sample: Sample; stdout: string }> {
  const [before, started] = [childTotals(), performance.now()];
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: 'pipe' });
  let [stdout, stderr, peakBytes] = ['', '', 0];
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const sampler = setInterval(() => (peakBytes = Math.max(peakBytes, treePeak(child.pid))), SAMPLE_MS);
  const stop = () => child.kill();
  process.prependListener('exit', stop);
  const [code, signal] = await once(child, 'close').finally(() => {
    clearInterval(sampler);
    process.off('exit', stop);
  });
  const [ms, after] = [performance.now() - started, childTotals()];
  if (code !== 0) {
    const output = `${stdout.slice(-3000)}\n${stderr.slice(-3000)}`;
    throw new Error(`${command} ${args.join(' ')} ended with ${code ?? signal}:\n${output}`);
  }
  if (process.platform !== 'linux') return { sample: { ms }, stdout };
  const [cpuMs, readBytes] = [after.cpuMs - before.cpuMs, after.readBytes - before.readBytes];
  return { sample: { ms, cpuMs, peakBytes, readBytes }, stdout };
}

/** Linux adds a child's counters to its parent's when it ends. */
function childTotals() {
  const [user, system] = (proc('self/stat').split(') ').at(-1) ?? '').split(' ').slice(13, 15);
  return {
    cpuMs: (Number(user) + Number(system)) * TICK_MS,
    readBytes: Number(/^rchar: (\d+)/m.exec(proc('self/io'))?.[1]),
  };
}

/** The kernel keeps each process's high-water mark, so a peak between two samples is not missed. */
function treePeak(pid: number | string | undefined): number {
  const own = Number(/^VmHWM:\s*(\d+)/m.exec(proc(`${pid}/status`))?.[1] ?? 0) * 1024;
  const children = proc(`${pid}/task/${pid}/children`).match(/\d+/g) ?? [];
  return [...children].reduce((total, child) => total + treePeak(child), own);
}

/** Empty if the process has ended, or the system has no /proc. */
function proc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

import { createHash } from 'node:crypto';
import { realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode } from '../errors.ts';
import { ensureWorkspaceId, readWorkspaceId } from '../workspace/identity.ts';
import { ON_FILE } from '../workspace/on-file.ts';
import { readState, writeState } from '../workspace/state-directory.ts';
import { listEntries } from '../workspace/text-file.ts';

export interface Switch {
  /** When it was switched on, or its rule last changed. Nothing earlier counts as missed. */
  since: number;
  rule: string;
}

/** A file trigger can be on without being switched on, so a pause is written down too. */
interface FileChoice {
  on: boolean;
  since?: number;
}

/**
 * Which triggers this user has switched on. They are kept in the user's settings folder, under the workspace's
 * path and id, so nothing that a workspace brings with it can switch one on. A file each lets processes share them.
 */
export class Switches {
  constructor(
    private readonly root: string,
    private readonly configFolder: string,
    /** A schedule is on for one target at a time, so that two never compete for it. */
    private readonly target?: string,
  ) {}

  /** The pipelines in which something may be on. */
  async pipelines(): Promise<string[]> {
    const id = await readWorkspaceId(this.root);
    if (!id) return [];
    // Loaded here, so that noting a run by hand needs no YAML parser.
    if (await this.made(id)) return (await import('./manifest.ts')).pipelineNames(this.root);
    return (await listEntries(await this.folder(id))).map(({ name }) => name);
  }

  async read(pipeline: string, name: string): Promise<Switch | undefined> {
    const id = await readWorkspaceId(this.root);
    if (id && name === ON_FILE) {
      const { on, since = 0 } = (await this.fileChoice(id, pipeline)) ?? {};
      return on ? { since, rule: ON_FILE } : undefined;
    }
    const state = id
      ? await readState<Switch & { target?: string }>(await this.path(id, pipeline, name))
      : undefined;
    return state?.target === this.target ? state : undefined;
  }

  async turnOn(pipeline: string, name: string, state: Switch): Promise<void> {
    await writeState(await this.path(await ensureWorkspaceId(this.root), pipeline, name), {
      ...state,
      target: this.target,
    });
  }

  async turnOff(pipeline: string, name: string): Promise<void> {
    const id = await readWorkspaceId(this.root);
    if (id) await rm(await this.path(id, pipeline, name), { force: true });
  }

  async switchFileTrigger(pipeline: string, on: boolean): Promise<void> {
    await writeState(await this.fileChoicePath(await ensureWorkspaceId(this.root), pipeline), { on });
  }

  /** This user made the workspace, so its file triggers are on until paused. */
  async noteMade(now: number): Promise<void> {
    await this.ifWritable(async (id) =>
      writeState(await this.madePath(id), { on: true, since: now } satisfies FileChoice),
    );
  }

  /** Whoever runs a pipeline trusts it, so its file trigger is on from then, unless it was paused. */
  async noteRunByHand(pipelines: readonly string[]): Promise<void> {
    await this.ifWritable(async (id) => {
      for (const pipeline of pipelines) {
        if (!(await this.fileChoice(id, pipeline))) await this.switchFileTrigger(pipeline, true);
      }
    });
  }

  /** An account with no settings folder, as on a build server, must still be able to run. Its triggers stay off. */
  private async ifWritable(note: (id: string) => Promise<void>): Promise<void> {
    try {
      await note(await ensureWorkspaceId(this.root));
    } catch (error) {
      if (!systemCode(error)) throw error;
    }
  }

  private async fileChoice(id: string, pipeline: string): Promise<FileChoice | undefined> {
    return (await readState<FileChoice>(await this.fileChoicePath(id, pipeline))) ?? this.made(id);
  }

  private async made(id: string): Promise<FileChoice | undefined> {
    return this.target === undefined ? readState<FileChoice>(await this.madePath(id)) : undefined;
  }

  private async madePath(id: string): Promise<string> {
    return `${await this.folder(id)}.made.json`;
  }

  /** Each target loads a file for itself, so each has a switch of its own. */
  private fileChoicePath(id: string, pipeline: string): Promise<string> {
    return this.path(id, pipeline, this.target ? `${ON_FILE}.${this.target}` : ON_FILE);
  }

  private async path(id: string, pipeline: string, name: string): Promise<string> {
    return join(await this.folder(id), pipeline, `${name}.json`);
  }

  private async folder(id: string): Promise<string> {
    const key = createHash('sha256').update(`${await realpath(this.root)}\n${id}`);
    return join(this.configFolder, 'switches', key.digest('hex').slice(0, 32));
  }
}

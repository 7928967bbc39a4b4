import { createHash } from 'node:crypto';
import { realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ensureWorkspaceId, readWorkspaceId } from '../workspace/identity.ts';
import { readState, writeState } from '../workspace/state-directory.ts';
import { listEntries } from '../workspace/text-file.ts';

export interface Switch {
  /** When it was switched on, or its rule last changed. Nothing earlier counts as missed. */
  since: number;
  rule: string;
}

/**
 * Which triggers this user has switched on. They are kept in the user's settings folder, under the workspace's
 * path and id, so nothing that a workspace brings with it can switch one on. A file each lets processes share them.
 */
export class Switches {
  constructor(
    private readonly root: string,
    private readonly configFolder: string,
    /** A trigger is on for one target at a time, so that two never compete for it. */
    private readonly target?: string,
  ) {}

  /** The pipelines in which something may be on. */
  async pipelines(): Promise<string[]> {
    const id = await readWorkspaceId(this.root);
    return id ? (await listEntries(await this.folder(id))).map(({ name }) => name) : [];
  }

  async read(pipeline: string, name: string): Promise<Switch | undefined> {
    const id = await readWorkspaceId(this.root);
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

  private async path(id: string, pipeline: string, name: string): Promise<string> {
    return join(await this.folder(id), pipeline, `${name}.json`);
  }

  private async folder(id: string): Promise<string> {
    const key = createHash('sha256').update(`${await realpath(this.root)}\n${id}`);
    return join(this.configFolder, 'switches', key.digest('hex').slice(0, 32));
  }
}

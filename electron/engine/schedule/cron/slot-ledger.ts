import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { unless } from '../../storage/disk.ts';
import { statePath } from '../../workspace/state-directory.ts';
import { listEntries } from '../../workspace/text-file.ts';

/** The latest slot that any process has taken for a schedule, kept as an empty file named after it. */
export class SlotLedger {
  private readonly folder: string;

  constructor(root: string, pipeline: string, schedule: string) {
    this.folder = statePath(root, 'schedules', pipeline, schedule);
  }

  async latest(): Promise<number> {
    return Math.max(0, ...(await this.taken()));
  }

  /** True for one caller only, and for none once a later slot has been taken. */
  async take(slot: number): Promise<boolean> {
    await mkdir(this.folder, { recursive: true });
    const created = writeFile(join(this.folder, String(slot)), '', { flag: 'wx' }).then(() => true);
    if (!(await unless(['EEXIST'], created))) return false;
    const taken = await this.taken();
    const latest = Math.max(...taken);
    const older = taken.filter((each) => each < latest);
    await Promise.all(older.map((each) => rm(join(this.folder, String(each)), { force: true })));
    return slot === latest;
  }

  private async taken(): Promise<number[]> {
    return (await listEntries(this.folder)).map(({ name }) => Number(name)).filter(Number.isFinite);
  }
}

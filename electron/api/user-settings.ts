import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { systemCode } from '../engine/errors.ts';
import { renameFile } from '../engine/storage/disk.ts';
import { replacePrivateFile } from './private-file.ts';
import { serial } from './serial.ts';

const MAX_RECENT = 10;

// Loose, so that keys written by a newer Tarn survive a write by this one.
const settingsSchema = z.looseObject({
  recent: z.array(z.string()).default([]),
  preferences: z.record(z.string(), z.unknown()).default({}),
});

type Settings = z.output<typeof settingsSchema>;

/** What Tarn remembers about a user. Nothing is cached, because several Tarn processes share the file. */
export class UserSettings {
  private readonly path: string;
  private readonly inTurn = serial();

  constructor(folder: string) {
    this.path = join(folder, 'settings.json');
  }

  read(): Promise<Settings> {
    return this.inTurn(() => this.load());
  }

  addRecent(root: string): Promise<void> {
    return this.update(({ recent }) => ({ recent: [...new Set([root, ...recent])].slice(0, MAX_RECENT) }));
  }

  setPreference(key: string, value: unknown): Promise<void> {
    return this.update(({ preferences }) => ({ preferences: { ...preferences, [key]: value } }));
  }

  /** Resolves once every change so far has been written. */
  settled(): Promise<void> {
    return this.inTurn(() => Promise.resolve());
  }

  private update(change: (settings: Settings) => Partial<Settings>): Promise<void> {
    return this.inTurn(async () => {
      const settings = await this.load();
      await replacePrivateFile(
        this.path,
        `${JSON.stringify({ ...settings, ...change(settings) }, null, 2)}\n`,
      );
    });
  }

  /** Tarn must start without its settings, so a file that cannot be used gives the defaults. */
  private async load(): Promise<Settings> {
    try {
      const text = await readFile(this.path, 'utf8');
      return settingsSchema.parse(JSON.parse(text.replace(/^\uFEFF/, '')));
    } catch (error) {
      if (!systemCode(error)) await this.setAside();
      return settingsSchema.parse({});
    }
  }

  private async setAside(): Promise<void> {
    const kept = `${this.path}.damaged`;
    await renameFile(this.path, kept).then(
      () => console.warn(`${this.path} is damaged, and was moved to ${kept}.`),
      () => console.warn(`${this.path} is damaged, and was ignored.`),
    );
  }
}

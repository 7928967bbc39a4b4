import { createHash } from 'node:crypto';
import { readFile, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { TarnError } from '../engine/errors.ts';
import { createSecrets } from '../engine/secrets.ts';
import { ensureWorkspaceId, readWorkspaceId } from '../engine/workspace/identity.ts';
import type { Keychain } from './host.ts';
import { replacePrivateFile } from './private-file.ts';
import { serial } from './serial.ts';

const fileSchema = z.object({ owner: z.string(), secrets: z.array(z.tuple([z.string(), z.base64()])) });

/**
 * One workspace's secrets, encrypted in the user's settings folder. They belong to the folder's path and to a
 * random id in its `.tarn`, so neither a copy elsewhere nor another workspace put in its place can read them.
 */
export class SecretStore {
  private readonly plain = new Map<string, string>();
  private encrypted = new Map<string, string>();
  private readonly inTurn = serial();
  readonly secrets = createSecrets(this.plain);

  constructor(
    private readonly root: string,
    private readonly configFolder: string,
    private readonly keychain: Keychain | undefined,
  ) {}

  /** Never fails: a workspace must open while the keychain is locked. What cannot be decrypted is kept. */
  async load(): Promise<void> {
    const { keychain } = this;
    const saved = keychain && (await this.read().catch(() => undefined));
    if (!keychain || !saved) return;
    this.encrypted = new Map(saved);
    for (const [name, encrypted] of saved) {
      const value = await keychain.decrypt(Buffer.from(encrypted, 'base64')).catch(() => undefined);
      if (value !== undefined) this.plain.set(name, value);
    }
  }

  list(): { name: string; readable: boolean }[] {
    return Array.from(this.encrypted.keys(), (name) => ({ name, readable: this.plain.has(name) }));
  }

  set(name: string, value: string): Promise<void> {
    return this.inTurn(async () => {
      if (!this.keychain || (await this.keychain.protection()) === 'unavailable') {
        throw new TarnError('unsupported', 'There is no keychain to keep this secret in.', {
          hint: `Set the environment variable ${name} before starting Tarn.`,
        });
      }
      const encrypted = await this.keychain.encrypt(value);
      await this.save(new Map(this.encrypted).set(name, encrypted.toString('base64')));
      this.plain.set(name, value);
    });
  }

  delete(name: string): Promise<void> {
    return this.inTurn(async () => {
      const rest = new Map(this.encrypted);
      if (rest.delete(name)) await this.save(rest);
      this.plain.delete(name);
    });
  }

  private async read() {
    const { owner, secrets } = fileSchema.parse(JSON.parse(await readFile(await this.path(), 'utf8')));
    return owner === (await readWorkspaceId(this.root)) ? secrets : undefined;
  }

  private async save(secrets: Map<string, string>): Promise<void> {
    const owner = await ensureWorkspaceId(this.root);
    await replacePrivateFile(await this.path(), JSON.stringify({ owner, secrets: [...secrets] }));
    this.encrypted = secrets;
  }

  private async path(): Promise<string> {
    const name = createHash('sha256').update(await realpath(this.root));
    return join(this.configFolder, 'secrets', `${name.digest('hex')}.json`);
  }
}

import { z } from 'zod';
import { throwIfCancelled } from '../../engine/errors.ts';
import { activeTarget } from '../../engine/workspace/active-target.ts';
import { writeWorkspaceFile } from '../../engine/workspace/edit/files.ts';
import { editYaml } from '../../engine/workspace/edit/yaml.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import {
  loadSettings,
  parseSettings,
  SETTINGS_FILE,
  type Settings,
} from '../../engine/workspace/settings.ts';
import { checkStorage } from '../../engine/workspace/storage-check.ts';
import { isRemote, storageSchema, type StorageSettings } from '../../engine/workspace/storage-settings.ts';
import { procedure } from '../procedure.ts';
import { readSettingsFile } from './settings.ts';

export const storageProcedures = {
  /** `bytes` is everything stored: earlier versions and logs as well as the current rows. */
  'settings/storage': procedure(z.strictObject({}), async (_, { app, signal }) => {
    const { target, storage } = app.lakehouse();
    let bytes = 0;
    // Schema by schema, since the root's listing leaves out the layers that these credentials cannot read.
    for (const schema of (await storage.list('')).folders) {
      for await (const { size } of storage.walk(schema)) {
        throwIfCancelled(signal);
        bytes += size;
      }
    }
    return { path: target.lake, bytes, remote: isRemote(target.storage) };
  }),

  /** As written in tarn.yml: under `target` if one is given, and otherwise at the top. */
  'storage/settings': procedure(z.strictObject({}), async (_, { app }) => {
    const lakehouse = app.lakehouse();
    const settings = await loadSettings(lakehouse.root);
    const target = ownerOf(settings, lakehouse);
    return { target, storage: (target ? settings.targets?.[target] : settings)?.storage ?? {} };
  }),

  /** Tries settings without saving them. */
  'storage/test': procedure(storageSchema, async (storage, { app }) => {
    const lakehouse = app.lakehouse();
    const { settings } = await withStorage(lakehouse, storage);
    return checkStorage((await activeTarget(lakehouse.root, settings)).storage, lakehouse.secrets);
  }),
};

/** It opens the workspace again, so it cannot be one of the calls that closing waits for. */
export const storageSaveProcedures = {
  'storage/save': procedure(storageSchema, async (storage, { app }) => {
    const lakehouse = app.lakehouse();
    app.runs().requireIdle('change the storage');
    const { text, hash } = await withStorage(lakehouse, storage);
    await writeWorkspaceFile(lakehouse.root, SETTINGS_FILE, text, hash);
    await app.openWorkspace(lakehouse.root, { again: true });
  }),
};

/** The target whose own `storage` says where the open lake is; undefined if the workspace's does. */
function ownerOf({ targets, default_target }: Settings, { target: { name } }: Lakehouse): string | undefined {
  const own = name === undefined ? undefined : targets?.[name];
  if (own === undefined) return undefined;
  return name !== default_target || own?.lake || own?.storage ? name : undefined;
}

async function withStorage(lakehouse: Lakehouse, storage: StorageSettings) {
  const { text: before, hash } = await readSettingsFile(lakehouse.root);
  const target = ownerOf(parseSettings(before), lakehouse);
  const isEmpty = Object.values<unknown>(storage).every((value) => value === undefined);
  const path = target ? ['targets', target, 'storage'] : ['storage'];
  const text = editYaml(before, [{ path, value: isEmpty ? undefined : storage }]);
  return { text, hash, settings: parseSettings(text) };
}

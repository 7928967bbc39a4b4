import { extname } from 'node:path';
import { BrowserWindow, dialog, nativeTheme, safeStorage, shell, type SaveDialogOptions } from 'electron';
import type { Host, Keychain } from '../api/host.ts';
import { cancelled } from '../engine/errors.ts';

// Without a keyring, Chromium on Linux encrypts with a key that is in its source, and marks the result so:
// components/os_crypt/async/browser/posix_key_provider.cc. A keyring that is chosen can still fail to answer,
// which is why the result is inspected and not the name of the back end.
const FIXED_KEY_TAG = 'v10';

const keychain: Keychain = {
  async protection() {
    if (!(await safeStorage.isAsyncEncryptionAvailable())) return 'unavailable';
    if (process.platform !== 'linux') return 'encrypted';
    const probe = await safeStorage.encryptStringAsync('probe').catch(() => undefined);
    if (!probe) return 'unavailable';
    return probe.toString('latin1').startsWith(FIXED_KEY_TAG) ? 'obscured' : 'encrypted';
  },
  encrypt: (text) => safeStorage.encryptStringAsync(text),
  decrypt: async (encrypted) => (await safeStorage.decryptStringAsync(encrypted)).result,
};

export function createHost(): Host {
  return {
    keychain,
    async chooseFolder(title) {
      const { canceled, filePaths } = await dialog.showOpenDialog(theWindow(), {
        title,
        properties: ['openDirectory', 'createDirectory'],
      });
      return canceled ? undefined : filePaths[0];
    },
    async chooseSavePath(name) {
      const { canceled, filePath } = await dialog.showSaveDialog(theWindow(), saveOptions(name));
      return canceled ? undefined : filePath;
    },
    reveal: (path) => shell.showItemInFolder(path),
    applyTheme(theme) {
      nativeTheme.themeSource = theme === 'light' || theme === 'dark' ? theme : 'system';
    },
  };
}

export function saveOptions(name: string): SaveDialogOptions {
  const extension = extname(name).slice(1);
  return {
    // The name comes from a title or a table, and must not choose the folder.
    defaultPath: name.replace(/[\\/:]/g, '-'),
    // With a filter, Windows and macOS keep the extension when the user types another name.
    filters: extension ? [{ name: extension.toUpperCase(), extensions: [extension] }] : [],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  };
}

function theWindow(): BrowserWindow {
  const [window] = BrowserWindow.getAllWindows();
  if (!window) throw cancelled();
  return window;
}

/** What only the desktop app can do. In a browser there is no host. */
export interface Host {
  /** Resolves to nothing if the user cancels, as `chooseSavePath` does. */
  chooseFolder(title: string): Promise<string | undefined>;
  /** The dialog has already asked before a path that exists is returned. */
  chooseSavePath(name: string): Promise<string | undefined>;
  /** Shows a file or folder in the system's file manager. */
  reveal(path: string): void;
  /** Has the title bar, menus and dialogs follow the `theme` preference. */
  applyTheme(theme: unknown): void;
  keychain: Keychain;
}

/** `obscured` is Linux without a keyring: the key is a constant, so the result is as good as plain text. */
export type Protection = 'encrypted' | 'obscured' | 'unavailable';

/** Encrypts with a key that the operating system keeps for this user. */
export interface Keychain {
  protection(): Promise<Protection>;
  encrypt(text: string): Promise<Buffer>;
  decrypt(encrypted: Buffer): Promise<string>;
}

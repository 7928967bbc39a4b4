import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import { TarnError } from '../errors.ts';

export interface FileInfo {
  size: number;
  modified: Date;
  /** Differs whenever the file has been replaced. */
  tag: string;
}

export interface StoredFile extends FileInfo {
  content: Buffer;
}

/** A local folder for DuckDB to write in. What is not kept is gone after `close`. */
export interface Staging {
  readonly directory: string;
  /** Moves finished files into storage, each whole or not at all, and makes them durable. */
  keep(files: readonly { localPath: string; path: string }[]): Promise<void>;
  close(): Promise<void>;
}

/** A folder in the storage itself, for another machine to write in. What is not kept is gone after `close`. */
export interface SharedStaging {
  readonly folder: string;
  /** Gives finished files their paths, each whole or not at all. Their bytes do not come to this machine. */
  keep(files: readonly { from: string; to: string; size: number }[]): Promise<void>;
  close(): Promise<void>;
}

/** Delta readers skip names with a leading `_`. */
export function stagingFolder(parent: string): string {
  return posix.join(parent, `_staging-${randomUUID()}`);
}

/**
 * Where a lake's files live. Paths are relative, with forward slashes; `''` is the root. A folder exists only
 * through the files in it. Every write is atomic, and durable by the time it returns.
 */
export interface Storage {
  /** The full address of a path, for messages and other engines. */
  locate(path: string): string;
  stat(path: string): Promise<FileInfo | undefined>;
  read(path: string): Promise<StoredFile | undefined>;
  /** The sorted names directly inside a folder. */
  list(folder: string): Promise<{ files: string[]; folders: string[] }>;
  /** Every file under a folder, at any depth and in no order, leftovers of staging included. Paths are from the root. */
  walk(folder: string): AsyncIterable<{ path: string } & FileInfo>;
  put(path: string, content: string): Promise<void>;
  /** Of any number of callers for one path, in any processes, exactly one gets `true`. */
  putIfAbsent(path: string, content: string): Promise<boolean>;
  /** A path that is already gone is no error. */
  remove(paths: readonly string[]): Promise<void>;
  /** Where DuckDB can read these files, in the same order. A file that can change needs its tag in `tags`. */
  localPaths(paths: readonly string[], tags?: readonly string[]): Promise<string[]>;
  /** A place to write files that will be kept under `folder`. */
  stage(folder: string): Promise<Staging>;
  stageShared(folder: string): Promise<SharedStaging>;
}

/** The names in a path, which must stay inside its storage. `separator` is one that no name may hold. */
export function pathParts(path: string, separator = '/'): string[] {
  const parts = path.split('/');
  if (path.startsWith('/') || parts.some((part) => part === '..' || part.includes(separator))) {
    throw new TarnError('storage', `The path "${path}" leads outside the lake.`);
  }
  return parts;
}

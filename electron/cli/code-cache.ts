import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

// Compiling its own JavaScript is a large part of a short command, and Node 20 keeps no compiled code.
// The cache file is a line of JSON, then V8's data.

interface Header {
  /** V8 tells one script from another by length alone, and does not look for damage: hence these two. */
  build: string;
  checksum: number;
  /** The uses whose functions are in the data. */
  uses: string[];
}

export interface CachedModule<Exports> {
  exports: Exports;
  /** Adds the functions that have run to the cache, unless it has seen this use. It never fails. */
  keepCodeOf(use: string): void;
}

type Wrapper = (module: object, require: NodeJS.Require, filename: string) => void;

/** Runs a CommonJS bundle, with the code that earlier processes compiled for it if there is any. */
export function loadWithCodeCache<Exports>(
  filename: string,
  { build, cacheFile }: { build: string; cacheFile: string },
): CachedModule<Exports> {
  const cached = readCache(cacheFile, build);
  const source = `(function (module, require, __filename) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, { filename, cachedData: cached?.data });
  const module = { exports: {} as Exports };
  (script.runInThisContext() as Wrapper)(module, createRequire(filename), filename);
  const uses = cached && !script.cachedDataRejected ? cached.uses : [];
  return {
    exports: module.exports,
    keepCodeOf(use) {
      if (uses.includes(use)) return;
      const data = script.createCachedData();
      writeCache(cacheFile, { build, checksum: crc32(data), uses: [...uses, use] }, data);
    },
  };
}

function readCache(path: string, build: string): { uses: string[]; data: Buffer } | undefined {
  try {
    const content = readFileSync(path);
    const end = content.indexOf('\n');
    const header = JSON.parse(content.toString('utf8', 0, end)) as Header;
    const data = content.subarray(end + 1);
    const isSound = header.build === build && header.checksum === crc32(data);
    return isSound ? { uses: [...header.uses], data } : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(path: string, header: Header, data: Buffer): void {
  const draft = `${path}.${process.pid}`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), data]));
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // An account with no settings folder only starts a little slower.
  }
}

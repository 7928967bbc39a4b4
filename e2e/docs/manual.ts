import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { projectRoot } from '#support/paths';

const FENCED = /^ *```(\w*)\n([\s\S]*?)^ *```$/gm;

/** The files under a folder of the project, with forward slashes. */
export function filesIn(folder: string, name: RegExp): string[] {
  return readdirSync(join(projectRoot, folder), { recursive: true, encoding: 'utf8' })
    .map((file) => `${folder}/${file.replaceAll(sep, '/')}`)
    .filter((file) => name.test(file));
}

export function read(file: string): string {
  return readFileSync(join(projectRoot, file), 'utf8').replaceAll('\r\n', '\n');
}

export function withoutCode(page: string): string {
  return page.replaceAll(FENCED, '');
}

/** A page's code blocks, each with the prose since the one before. */
export function codeBlocks(page: string) {
  let end = 0;
  return [...page.matchAll(FENCED)].map((match) => {
    const [whole, language = '', code = ''] = match;
    const lead = page.slice(end, match.index).trim();
    end = match.index + whole.length;
    return { language, code, lead };
  });
}

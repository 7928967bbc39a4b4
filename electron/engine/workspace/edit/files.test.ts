import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempWorkspace } from '#support/workspace';
import { readWorkspaceFile, renameWorkspaceFile, writeWorkspaceFile } from './files.ts';

const FILE = 'queries/a.sql';

test.each([
  ['CRLF with a mark', (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['CR', (text: string) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['UTF-16LE', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('a file in %s stays so', async (_, encode) => {
  const root = tempWorkspace({ [FILE]: encode('año\n1\n') });
  const { text, hash } = await readWorkspaceFile(root, FILE);
  expect(text).toBe('año\n1\n');
  await writeWorkspaceFile(root, FILE, `${text}2\n`, hash);
  expect(readFileSync(join(root, FILE))).toEqual(encode('año\n1\n2\n'));
});

test('of two saves from one version, the second is refused', async () => {
  const root = tempWorkspace({ [FILE]: '0' });
  const { hash } = await readWorkspaceFile(root, FILE);
  const saves = await Promise.allSettled(
    ['1', '2'].map((text) => writeWorkspaceFile(root, FILE, text, hash)),
  );
  expect(saves).toMatchObject([{ status: 'fulfilled' }, { reason: { code: 'conflict' } }]);
  expect(readFileSync(join(root, FILE), 'utf8')).toBe('1');
});

test('neither creating nor renaming replaces a file', async () => {
  const root = tempWorkspace({ [FILE]: 'a', 'queries/b.sql': 'b' });
  await expect(writeWorkspaceFile(root, FILE, '', null)).rejects.toMatchObject({ code: 'conflict' });
  await expect(renameWorkspaceFile(root, 'queries/b.sql', FILE)).rejects.toMatchObject({ code: 'conflict' });
  expect(readFileSync(join(root, FILE), 'utf8')).toBe('a');
});

test.each([
  'inbox/a.csv',
  'queries/../inbox/a.csv',
  'queries\\a.sql',
  'queries/nul.sql',
  'queries/link/a.csv',
])('%s is not editable', async (file) => {
  const root = tempWorkspace({ [FILE]: '', 'inbox/a.csv': 'data' });
  symlinkSync(join(root, 'inbox'), join(root, 'queries/link'), 'junction');
  await expect(readWorkspaceFile(root, file)).rejects.toMatchObject({ code: 'usage' });
  await expect(writeWorkspaceFile(root, file, '', null)).rejects.toMatchObject({ code: 'usage' });
});

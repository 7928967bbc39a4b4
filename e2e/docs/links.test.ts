import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { projectRoot } from '#support/paths';
import { expect, test } from 'vitest';
import { filesIn, read, withoutCode } from './manual.ts';

const pages = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs', /\.md$/)];

/** Where a page's links lead, as paths from the project's root with any anchor. */
function linksOf(page) {
  return [...withoutCode(read(page)).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) =>
    link.startsWith('#') ? page + link : posix.join(posix.dirname(page), link),
  );
}

/** As GitHub spells them. */
function anchorsOf(page) {
  return [...withoutCode(read(page)).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\p{L}\d_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** An anchor that two headings share may lead to the wrong one. */
function isBroken(link) {
  const [file, anchor] = link.split('#');
  if (!existsSync(join(projectRoot, file))) return true;
  return anchor !== undefined && anchorsOf(file).filter((found) => found === anchor).length !== 1;
}

function broken(files, linksIn) {
  return files.flatMap((file) =>
    linksIn(file)
      .filter(isBroken)
      .map((link) => `${file}: ${link}`),
  );
}

const matchesOf = (pattern) => (file) => read(file).match(pattern) ?? [];

test('every link of the manual leads to one file or heading', () => {
  expect(broken(pages, linksOf)).toEqual([]);
});

test('the README leads to every page, and every image is shown', () => {
  const fromReadme = linksOf('README.md');
  const fromAnywhere = pages.flatMap(linksOf);
  expect(pages.slice(1).filter((page) => !fromReadme.includes(page))).toEqual([]);
  expect(filesIn('docs/images', /\./).filter((image) => !fromAnywhere.includes(image))).toEqual([]);
});

test('the pages that the code and the workbench name exist', () => {
  const code = ['electron', 'renderer', 'pipelines', 'scripts', 'e2e'].flatMap((folder) =>
    filesIn(folder, /\.(tsx?|c?js|sql|yml|html)$/),
  );
  expect(broken([...code, 'oxlint.config.js'], matchesOf(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g))).toEqual([]);
});

test('the source files and npm scripts that the manual names exist', () => {
  expect(broken(pages, matchesOf(/(?<=`)(electron|renderer|e2e|scripts)\/[\w./-]*(?=`)/g))).toEqual([]);
  const { scripts } = JSON.parse(read('package.json'));
  expect(pages.flatMap(matchesOf(/(?<=npm run )[\w:]+/g)).filter((name) => !(name in scripts))).toEqual([]);
});

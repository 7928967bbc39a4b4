// Draws resources/icon.svg in each system's sizes. The results are committed, so a build needs no browser.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { ensureChromium } from './chromium.js';
import { root } from './run.js';

const LINUX_SIZES = [16, 32, 48, 64, 128, 256, 512];
const WINDOWS_SIZES = [16, 24, 32, 48, 64, 256];
const MAC_SIZES = { ic11: 32, ic12: 64, ic07: 128, ic08: 256, ic13: 256, ic09: 512, ic14: 512, ic10: 1024 };

/** Apple's grid leaves a margin round an icon. Without it, Tarn's would be the largest in the Dock. */
const MAC_SCALE = 824 / 1024;

const resource = (...names) => join(root, 'resources', ...names);
const source = `data:image/svg+xml;base64,${readFileSync(resource('icon.svg'), 'base64')}`;

/** Runs in the page, and gives a PNG in base 64. */
async function paint({ source, size, scale }) {
  const image = Object.assign(new Image(), { src: source });
  await image.decode();
  const canvas = Object.assign(document.createElement('canvas'), { width: size, height: size });
  const margin = Math.round((size * (1 - scale)) / 2);
  canvas.getContext('2d').drawImage(image, margin, margin, size - 2 * margin, size - 2 * margin);
  return canvas.toDataURL().split(',')[1];
}

/** A header, 16 bytes about each image, then the images. */
function ico(sizes, images) {
  const directory = Buffer.alloc(6 + 16 * images.length);
  directory.writeUInt16LE(1, 2);
  directory.writeUInt16LE(images.length, 4);
  let offset = directory.length;
  for (const [index, image] of images.entries()) {
    const entry = directory.subarray(6 + 16 * index);
    entry.fill(sizes[index] % 256, 0, 2); // Width and height, where 0 means 256.
    entry.writeUInt16LE(1, 4); // Colour planes.
    entry.writeUInt16LE(32, 6); // Bits a pixel.
    entry.writeUInt32LE(image.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += image.length;
  }
  return Buffer.concat([directory, ...images]);
}

/** An ICNS file and each image in it have one form: a type, the whole length, and the content. */
function icnsBlock(type, content) {
  const header = Buffer.alloc(8, type);
  header.writeUInt32BE(header.length + content.length, 4);
  return Buffer.concat([header, content]);
}

const browser = await chromium.launch({ executablePath: await ensureChromium() });
try {
  const page = await browser.newPage();
  const draw = async (size, scale = 1) =>
    Buffer.from(await page.evaluate(paint, { source, size, scale }), 'base64');

  mkdirSync(resource('icons'), { recursive: true });
  for (const size of LINUX_SIZES) writeFileSync(resource('icons', `${size}x${size}.png`), await draw(size));

  const images = await Promise.all(WINDOWS_SIZES.map((size) => draw(size)));
  writeFileSync(resource('icon.ico'), ico(WINDOWS_SIZES, images));

  const blocks = Object.entries(MAC_SIZES).map(async ([type, size]) =>
    icnsBlock(type, await draw(size, MAC_SCALE)),
  );
  writeFileSync(resource('icon.icns'), icnsBlock('icns', Buffer.concat(await Promise.all(blocks))));
} finally {
  await browser.close();
}

import styles from './export.module.css';
import { copyOf, element, provenanceOf, stylesFor, type Provenance } from './snapshot.ts';

const PIXEL_RATIO = 2;

/** Browsers refuse a canvas of more than about 16,000 pixels a side. */
const MAX_SIDE = 16_000;

/** A picture of a tile. The browser draws its markup as an SVG image, so every kind of chart comes out as on screen. */
export async function tilePng(tile: HTMLElement, provenance: Provenance): Promise<Blob> {
  const copy = copyOf(tile);
  // What scrolls on screen is shown whole.
  const scrollers = [...tile.querySelectorAll('[data-chart] div')].filter(
    (each) => getComputedStyle(each).overflow === 'auto',
  );
  const hidden = (size: (each: Element) => number) => Math.max(0, ...scrollers.map(size));
  copy.style.width = `${tile.offsetWidth + hidden((each) => each.scrollWidth - each.clientWidth)}px`;
  copy.style.height = `${tile.offsetHeight + hidden((each) => each.scrollHeight - each.clientHeight)}px`;
  const picture = element('div', styles.picture, copy, provenanceOf(provenance));

  const offscreen = element('div', styles.offscreen, picture);
  document.body.append(offscreen);
  const { offsetWidth: width, offsetHeight: height } = picture;
  offscreen.remove();

  const body = element('body', undefined, element('style', undefined, stylesFor(picture)), picture);
  // XML admits neither control characters nor half of a surrogate pair.
  const markup = new XMLSerializer()
    .serializeToString(body)
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><foreignObject width="100%" height="100%">${markup}</foreignObject></svg>`;
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();

  const ratio = Math.min(PIXEL_RATIO, MAX_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.round(width * ratio), Math.round(height * ratio));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: 'image/png' });
}

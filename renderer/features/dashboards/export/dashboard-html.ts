import type { Dashboard } from '../../../../electron/api/contract.ts';
import styles from './export.module.css';
import { copyOf, element, provenanceOf, stylesFor, type Provenance } from './snapshot.ts';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:";

/** The tiles as they are drawn now, in one file that has no script and can load nothing. */
export function dashboardHtml(
  { title, description }: Dashboard,
  tiles: HTMLElement,
  provenance: Provenance,
): Blob {
  const time = `${new Date().toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  const header = element(
    'header',
    styles.header,
    element('h1', undefined, title),
    ...(description ? [element('p', undefined, description)] : []),
    provenanceOf(provenance),
  );
  const main = element(
    'main',
    styles.page,
    header,
    copyOf(tiles),
    element('footer', styles.footer, `Exported from Tarn, ${time}`),
  );
  // The charts were drawn for this width, and nothing in the file could draw them again.
  const width = tiles.offsetWidth;
  main.style.width = `${width}px`;

  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=${width}">
<link rel="icon" href="data:,">
${element('title', undefined, title).outerHTML}
<style>${stylesFor(main).replaceAll('</', '<\\/')}</style>
</head>
<body>${main.outerHTML}</body>
</html>
`;
  return new Blob([html], { type: 'text/html' });
}

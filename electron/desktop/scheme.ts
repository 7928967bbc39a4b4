export const SCHEME = 'tarn';

export const PAGE_URL = `${SCHEME}://app/`;

export function isOwnUrl(url: string): boolean {
  return url.startsWith(PAGE_URL);
}

import { useMemo, useSyncExternalStore } from 'react';

export interface Route {
  screen: string;
  /** The rest of the path: `['gold.x']` for `#/lake/gold.x`. */
  params: string[];
}

export function href(screen: string, ...params: string[]): string {
  return `#/${[screen, ...params].map(encodeURIComponent).join('/')}`;
}

export function navigate(screen: string, ...params: string[]): void {
  location.hash = href(screen, ...params);
}

/** Like `navigate`, but Back skips the address that it leaves. */
export function redirect(screen: string, ...params: string[]): void {
  location.replace(href(screen, ...params));
}

export function parseRoute(hash: string): Route {
  const [screen = '', ...params] = hash.split('/').slice(1).filter(Boolean).map(decode);
  return { screen, params };
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  return useMemo(() => parseRoute(hash), [hash]);
}

function subscribe(listener: () => void) {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    // An address typed by hand can hold a lone percent sign.
    return part;
  }
}

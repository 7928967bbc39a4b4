/** As a `ref`, brings an element into view when it appears in a part of a long form or list that is scrolled away. */
export function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

/** As a `ref`, brings an answer into view when it appears in a part of a long form that is scrolled away. */
export function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

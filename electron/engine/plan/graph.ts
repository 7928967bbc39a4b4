/** For each node, the nodes that come before it. */
export type Edges<Node> = (node: Node) => readonly Node[];

/**
 * Orders nodes after those that they need, and otherwise as given. Each cycle is listed once, as the path
 * that returns to its first node. The walk keeps its own stack, so a chain of any length fits.
 */
export function sortTopologically<Node>(
  nodes: Iterable<Node>,
  needs: Edges<Node>,
): { order: Node[]; cycles: Node[][] } {
  const done = new Set<Node>();
  const cycles: Node[][] = [];
  for (const root of nodes) {
    if (done.has(root)) continue;
    const path = [{ node: root, next: 0 }];
    const open = new Set([root]);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const needed = needs(top.node)[top.next++];
      if (needed === undefined) {
        done.add(top.node);
        open.delete(top.node);
        path.pop();
      } else if (open.has(needed)) {
        const walked = path.map(({ node }) => node);
        cycles.push([...walked.slice(walked.indexOf(needed)), needed]);
      } else if (!done.has(needed)) {
        open.add(needed);
        path.push({ node: needed, next: 0 });
      }
    }
  }
  return { order: [...done], cycles };
}

/** Every node that can be reached from `starts` by one or more edges. */
export function reachable<Node>(starts: Iterable<Node>, edges: Edges<Node>): Set<Node> {
  const found = new Set([...starts].flatMap((start) => edges(start)));
  for (const node of found) for (const next of edges(node)) found.add(next);
  return found;
}

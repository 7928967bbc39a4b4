/** Lets another node have this one's place for the length of a wait. */
export type StandAside = (wait: () => Promise<void>) => Promise<void>;

export interface Walk<Node> {
  /** How many nodes may be visited at once. */
  width: number;
  /** Nodes outside the walk are taken as done. */
  needs(node: Node): readonly Node[];
  visit(node: Node, standAside: StandAside): Promise<void>;
}

/** Visits each node after those that it needs. `nodes` must list it after them too. */
export async function walkInParallel<Node>(nodes: readonly Node[], walk: Walk<Node>): Promise<void> {
  const visits = new Map<Node, Promise<void>>();
  const waiting: (() => void)[] = [];
  let free = walk.width;

  async function enter(): Promise<void> {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
  }

  function leave(): void {
    const next = waiting.shift();
    if (next) next();
    else free++;
  }

  const standAside: StandAside = (wait) => {
    leave();
    return wait().finally(enter);
  };

  async function visitInTurn(node: Node): Promise<void> {
    await Promise.all(walk.needs(node).flatMap((needed) => visits.get(needed) ?? []));
    await enter();
    await walk.visit(node, standAside).finally(leave);
  }

  for (const node of nodes) visits.set(node, visitInTurn(node));
  await Promise.all(visits.values());
}

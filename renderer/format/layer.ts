export const LAYERS = ['bronze', 'silver', 'gold'] as const;

export type Layer = (typeof LAYERS)[number];

export function splitName(name: string): { schema: string; table: string } {
  const dot = name.indexOf('.');
  return { schema: name.slice(0, dot), table: name.slice(dot + 1) };
}

/** The layer that a schema is named after, if any. */
export function layerOf(schema: string): Layer | undefined {
  return LAYERS.find((layer) => layer === schema);
}

/** Groups tables by schema: the layers in the order that data flows, then other schemas by name. */
export function groupBySchema<Item extends { name: string }>(items: readonly Item[]) {
  const schemaOf = (item: Item) => splitName(item.name).schema;
  const others = [...new Set(items.map(schemaOf))].filter((schema) => !layerOf(schema)).sort();
  return [...LAYERS, ...others]
    .map((schema) => ({ schema, items: items.filter((item) => schemaOf(item) === schema) }))
    .filter((group) => group.items.length > 0);
}

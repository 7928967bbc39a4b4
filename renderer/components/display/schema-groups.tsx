import type { ReactNode } from 'react';
import { groupBySchema } from '../../format/layer.ts';
import { SidebarGroup } from '../layout/sidebar.tsx';
import { LayerMark } from './layer-mark.tsx';

interface SchemaGroupsProps<Table> {
  tables: readonly Table[];
  /** Every source has a rejects table, and the empty ones would double the list. They show only if wanted. */
  isWanted: (name: string) => boolean;
  children: (table: Table) => ReactNode;
}

/** A sidebar's tables, under their schemas. */
export function SchemaGroups<Table extends { name: string; rows?: number | null }>({
  tables,
  isWanted,
  children,
}: SchemaGroupsProps<Table>) {
  const listed = tables.filter(
    ({ name, rows }) => rows !== 0 || !name.endsWith('_rejected') || isWanted(name),
  );
  return groupBySchema(listed).map(({ schema, items }) => (
    <SidebarGroup
      key={schema}
      title={
        <>
          <LayerMark schema={schema} />
          {schema}
        </>
      }
    >
      {items.map(children)}
    </SidebarGroup>
  ));
}

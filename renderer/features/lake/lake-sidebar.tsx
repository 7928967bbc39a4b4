import { Layers, Search, Table2, TriangleAlert } from 'lucide-react';
import type { LakeTable } from '../../api/types.ts';
import { href } from '../../app/route.ts';
import { TextField } from '../../components/controls/text-field.tsx';
import { SchemaGroups } from '../../components/display/schema-groups.tsx';
import { Sidebar, SidebarGroup, SidebarItem } from '../../components/layout/sidebar.tsx';
import { splitName } from '../../format/layer.ts';
import { formatCompact } from '../../format/quantity.ts';
import type { UnreadableTable } from './lake-types.ts';

interface LakeSidebarProps {
  tables: LakeTable[];
  unreadable: UnreadableTable[];
  current?: string;
  search: string;
  onSearch: (search: string) => void;
}

export function LakeSidebar({ tables, unreadable, current, search, onSearch }: LakeSidebarProps) {
  const field = (
    <TextField
      type="search"
      label="Find a table or column"
      labelPlace="hidden"
      placeholder="Find a table or column"
      icon={Search}
      value={search}
      onChange={onSearch}
    />
  );
  return (
    <Sidebar label="Table list" header={field}>
      <SidebarGroup>
        <SidebarItem
          href={href('lake')}
          current={current === undefined}
          icon={<Layers aria-hidden />}
          meta={tables.length + unreadable.length}
        >
          {search.trim() ? 'Matching tables' : 'All tables'}
        </SidebarItem>
      </SidebarGroup>
      <SchemaGroups
        tables={[...tables, ...unreadable]}
        isWanted={(name) => name === current || search.trim() !== ''}
      >
        {({ name, ...table }) => (
          <SidebarItem
            key={name}
            href={href('lake', name)}
            current={name === current}
            icon={
              'rows' in table ? (
                <Table2 aria-hidden />
              ) : (
                <TriangleAlert role="img" aria-label="Cannot be read" />
              )
            }
            meta={'rows' in table ? (table.rows === null ? 'view' : formatCompact(table.rows)) : undefined}
          >
            {splitName(name).table}
          </SidebarItem>
        )}
      </SchemaGroups>
    </Sidebar>
  );
}

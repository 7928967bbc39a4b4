import { Badge } from '../../../components/display/badge.tsx';
import { Table, type TableColumn } from '../../../components/display/table.tsx';
import text from '../../../styles/text.module.css';
import styles from '../lake.module.css';
import type { About, TableVersion } from '../lake-types.ts';

export function SchemaTab({
  version,
  about,
}: {
  version: Pick<TableVersion, 'columns' | 'partitionBy'>;
  about?: About;
}) {
  const descriptionOf = (column: string) =>
    about?.columnDescriptions.find(({ name }) => name.toLowerCase() === column.toLowerCase())?.text;
  const columns: TableColumn<TableVersion['columns'][number]>[] = [
    {
      header: '#',
      numeric: true,
      width: 48,
      cell: (_, index) => <span className={text.muted}>{index + 1}</span>,
    },
    {
      header: 'Column',
      width: '24%',
      cell: ({ name }) => (
        <span className={text.inline}>
          {name}
          {version.partitionBy.includes(name) && <Badge>partition</Badge>}
        </span>
      ),
    },
    { header: 'Type', width: '22%', cell: ({ type }) => <code className={text.muted}>{type}</code> },
    { header: 'Description', cell: ({ name }) => descriptionOf(name) },
  ];
  return (
    <>
      {about?.description && <p className={styles.notice}>{about.description}</p>}
      <Table label="Columns" columns={columns} rows={version.columns} rowKey={({ name }) => name} />
    </>
  );
}

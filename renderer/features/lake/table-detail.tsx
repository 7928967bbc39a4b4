import type { LakeTable } from '../../api/types.ts';
import { href } from '../../app/route.ts';
import { Facts } from '../../components/facts.tsx';
import { Inspector, WithInspector } from '../../components/inspector.tsx';
import { LayerMark } from '../../components/layer-mark.tsx';
import { ScreenHeader } from '../../components/screen-header.tsx';
import { ScreenBody } from '../../components/screen.tsx';
import { Section } from '../../components/section.tsx';
import { TableLabel } from '../../components/table-label.tsx';
import { Table, type TableColumn } from '../../components/table.tsx';
import { TimeAgo } from '../../components/time-ago.tsx';
import { splitName } from '../../format/layer.ts';
import { formatBytes, formatCount } from '../../format/quantity.ts';
import text from '../../styles/text.module.css';
import { Lineage } from '../pipelines/lineage.tsx';
import { useSteps } from '../pipelines/use-steps.ts';

const COLUMNS: TableColumn<LakeTable['columns'][number]>[] = [
  {
    header: '#',
    numeric: true,
    width: 48,
    cell: (_, index) => <span className={text.muted}>{index + 1}</span>,
  },
  { header: 'Column', width: '40%', cell: (column) => column.name },
  { header: 'Type', cell: (column) => <code className={text.muted}>{column.type}</code> },
];

export function TableDetail({ table }: { table: LakeTable }) {
  const step = useSteps().find(({ name }) => name === table.name);
  const inspector = (
    <Inspector label="About this table" heading="About">
      {step?.description && <p>{step.description}</p>}
      <Facts
        facts={{
          Rows: formatCount(table.rows),
          Size: formatBytes(table.bytes),
          Files: formatCount(table.files),
          Version: table.version,
        }}
      />
      {step && (
        <Section title="Built by">
          <a className={text.link} href={href('pipelines', step.pipeline, step.name)}>
            A {step.kind} of the {step.pipeline} pipeline
          </a>
        </Section>
      )}
      <Lineage name={table.name} linkTo="lake" />
    </Inspector>
  );
  return (
    <>
      <ScreenHeader
        title={
          <>
            <LayerMark schema={splitName(table.name).schema} />
            <TableLabel name={table.name} />
          </>
        }
        description={
          <>
            Updated <TimeAgo time={table.updatedAt} />
          </>
        }
      />
      <WithInspector inspector={inspector}>
        <ScreenBody key={table.name}>
          <Table label="Columns" columns={COLUMNS} rows={table.columns} rowKey={(column) => column.name} />
        </ScreenBody>
      </WithInspector>
    </>
  );
}

import { Button } from '../../components/controls/button.tsx';
import { Checkbox } from '../../components/controls/checkbox.tsx';
import { Badge } from '../../components/display/badge.tsx';
import { Table } from '../../components/display/table.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { DataGrid } from '../../components/grid/data-grid.tsx';
import { Tabs } from '../../components/layout/tabs.tsx';
import { formatCount } from '../../format/quantity.ts';
import { choiceLabel } from '../pipelines/forms/reading-fields.ts';
import styles from './import.module.css';
import type { Preview } from './use-preview.ts';

interface PreviewPaneProps {
  preview: Preview;
  /** Some files have not fully arrived, so that one cannot be read says nothing yet. */
  isPartial: boolean;
  textColumns: string[];
  onTextColumns: (names: string[]) => void;
  onChoose: (option: string, choice: string | number) => void;
}

export function PreviewPane({ preview, isPartial, onChoose, ...text }: PreviewPaneProps) {
  const { files, columns, rejects, ambiguities, notes, result } = preview;
  const total = (key: 'loaded' | 'rejected') => files.reduce((sum, file) => sum + file[key], 0);
  const [loaded, rejected] = [total('loaded'), total('rejected')];
  const place = (file?: string) => ({ file: files.length > 1 ? file : undefined });
  const remarks = notes.map(({ file, message }, index) => (
    <p key={index} className={styles.note}>
      {[place(file).file, message].filter(Boolean).join(': ')}
    </p>
  ));
  const tabs = [
    { id: 'rows', label: 'Rows', content: <DataGrid result={result} label="Preview" /> },
    {
      id: 'columns',
      label: 'Columns',
      count: columns.length,
      content: <Columns columns={columns} {...text} />,
    },
    { id: 'rejected', label: 'Rejected', count: rejected, content: <Rejects rejects={rejects} /> },
    ...(notes.length > 1
      ? [
          {
            id: 'notes',
            label: 'Notes',
            count: notes.length,
            content: <div className={styles.notes}>{remarks}</div>,
          },
        ]
      : []),
  ];
  return (
    <>
      <div className={styles.notices}>
        {columns.length > 0 && (
          <p className={styles.counts} role="status">
            <strong>{formatCount(loaded + rejected, 'row')} read</strong>
            <Badge tone="success">{formatCount(loaded)} to load</Badge>
            {rejected > 0 && <Badge tone="warning">{formatCount(rejected)} rejected</Badge>}
            {files.some(({ isSample }) => isSample)
              ? 'Only a sample from the start. The import checks every row, so a type may still widen.'
              : loaded > result.rowCount && `The first ${formatCount(result.rowCount)} are shown.`}
          </p>
        )}
        {files.map(
          ({ name, error }, index) =>
            error && !isPartial && <ProblemView key={index} problem={{ ...error, file: name }} />,
        )}
        {ambiguities.map(({ file, message, option, choices }, index) => (
          <div key={index} className={styles.question}>
            <ProblemView tone="warning" problem={{ ...place(file), message }} />
            {choices.map((choice) => (
              <Button key={choice} onClick={() => onChoose(option, choice)}>
                {choiceLabel(option, choice)}
              </Button>
            ))}
          </div>
        ))}
        {remarks.slice(0, 1)}
      </div>
      {columns.length > 0 && <Tabs label="Preview" tabs={tabs} />}
    </>
  );
}

type ColumnsProps = Pick<Preview, 'columns'> & Pick<PreviewPaneProps, 'textColumns' | 'onTextColumns'>;

function Columns({ columns, textColumns, onTextColumns }: ColumnsProps) {
  const keepAsText = (name: string, isText: boolean) =>
    onTextColumns(isText ? [...textColumns, name] : textColumns.filter((other) => other !== name));
  return (
    <Table
      label="Columns"
      rows={columns}
      rowKey={({ name }) => name}
      columns={[
        { header: 'Column', cell: ({ name }) => name },
        { header: 'Type', cell: ({ type }) => <code>{type}</code> },
        {
          header: 'Correction',
          width: 160,
          cell: ({ name }) => (
            <Checkbox
              label="Keep as text"
              aria-label={`Keep as text: ${name}`}
              checked={textColumns.includes(name)}
              onChange={(isText) => keepAsText(name, isText)}
            />
          ),
        },
      ]}
    />
  );
}

function Rejects({ rejects }: Pick<Preview, 'rejects'>) {
  if (rejects.length === 0) return <EmptyState title="No row is rejected" />;
  return (
    <Table
      label="The first rejected rows"
      rows={rejects}
      rowKey={(_, index) => index}
      columns={[
        { header: 'File', cell: ({ file }) => file },
        { header: 'Line', numeric: true, width: 70, cell: ({ line }) => line },
        { header: 'Reason', cell: ({ reason }) => reason },
        { header: 'Text', cell: ({ raw }) => <code>{raw}</code> },
      ]}
    />
  );
}

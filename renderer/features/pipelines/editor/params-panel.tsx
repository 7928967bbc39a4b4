import { Pencil, Plus, Trash2 } from 'lucide-react';
import type { Pipeline } from '../../../api/types.ts';
import { Button } from '../../../components/controls/button.tsx';
import { IconButton } from '../../../components/controls/icon-button.tsx';
import { Table, type TableColumn } from '../../../components/display/table.tsx';
import text from '../../../styles/text.module.css';
import { DeleteDialog } from '../forms/name-dialogs.tsx';
import { type Param, ParamDialog, showDefault } from '../forms/param-dialog.tsx';
import { showDialog } from '../shown-dialog.ts';
import styles from './editor.module.css';

export function ParamsPanel({ pipeline: { name: pipeline, params } }: { pipeline: Pipeline }) {
  const edit = (param?: Param) => showDialog(<ParamDialog pipeline={pipeline} param={param} />);
  const remove = (name: string) =>
    showDialog(<DeleteDialog noun="param" name={name} change={{ kind: 'delete-param', pipeline, name }} />);
  const columns: TableColumn<Param>[] = [
    { header: 'Name', cell: ({ name }) => <code>{name}</code> },
    { header: 'Default', cell: (param) => showDefault(param) || <span className={text.muted}>None</span> },
    {
      header: 'Description',
      cell: ({ description }) => <span className={styles.wrapped}>{description}</span>,
    },
    {
      header: 'Actions',
      width: 88,
      cell: (param) => (
        <span className={text.inline}>
          <IconButton size="sm" icon={Pencil} label={`Edit ${param.name}`} onClick={() => edit(param)} />
          <IconButton
            size="sm"
            icon={Trash2}
            label={`Delete ${param.name}`}
            onClick={() => remove(param.name)}
          />
        </span>
      ),
    },
  ];
  return (
    <>
      <div className={styles.bar}>
        <p className={styles.about}>Models read a param with var(), and a run can override it.</p>
        <Button size="sm" icon={Plus} onClick={() => edit()}>
          Add param
        </Button>
      </div>
      {params.length > 0 && (
        <Table label="Params" columns={columns} rows={params} rowKey={({ name }) => name} />
      )}
    </>
  );
}

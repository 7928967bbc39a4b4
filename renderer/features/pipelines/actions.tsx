import {
  ArrowLeftToLine,
  ArrowRightFromLine,
  Braces,
  FileCog,
  FlaskConical,
  FolderInput,
  History,
  type LucideIcon,
  Pencil,
  Play,
  Sheet,
  SlidersHorizontal,
  Table2,
  Trash2,
  Workflow,
} from 'lucide-react';
import type { ReactElement } from 'react';
import type { OutlineNode } from '../../../electron/api/handlers/pipelines.ts';
import { useCommands } from '../../app/commands.ts';
import { Menu, MenuItem } from '../../components/overlays/menu.tsx';
import { toastError } from '../../components/overlays/toast.tsx';
import { startRun } from '../runs/run-actions.ts';
import { RunDialog } from '../runs/start/run-dialog.tsx';
import { saveDrafts } from './drafts.ts';
import { directoryOf, isDbtProject, kindOf, pipelineOf } from './files.ts';
import { DeleteFileDialog, NewFileDialog, RenameFileDialog } from './forms/file-dialogs.tsx';
import { DeleteDialog, PipelineNameDialog, RenameNodeDialog } from './forms/name-dialogs.tsx';
import { ParamDialog } from './forms/param-dialog.tsx';
import { SourceDialog } from './forms/source-dialog.tsx';
import { NewModelDialog } from './new-model-dialog.tsx';
import { closeDialog, showDialog } from './shown-dialog.ts';

export interface Action {
  title: string;
  icon: LucideIcon;
  detail?: string;
  run: () => void;
}

/** A menu whose actions are in the command palette too. */
export function ActionMenu({ trigger, actions }: { trigger: ReactElement; actions: Action[] }) {
  useCommands(actions.map(({ title, run }) => ({ id: `pipelines/${title}`, title, run })));
  return (
    <Menu trigger={trigger} align="end">
      {actions.map(({ title, icon, detail, run }) => (
        <MenuItem key={title} icon={icon} detail={detail} onSelect={run}>
          {title}
        </MenuItem>
      ))}
    </Menu>
  );
}

function opens(title: string, icon: LucideIcon, dialog: ReactElement, detail?: string): Action {
  return { title, icon, detail, run: () => showDialog(dialog) };
}

export const newPipeline = opens('New pipeline…', Workflow, <PipelineNameDialog />);

export function newModel(pipeline: string): Action {
  const dialog = <NewModelDialog open onOpenChange={closeDialog} sql="" pipeline={pipeline} />;
  return opens('New model…', Table2, dialog, 'A SELECT that becomes a table');
}

export function newSource(pipeline: string): Action {
  return opens('New source…', FolderInput, <SourceDialog pipeline={pipeline} />, 'Rows to load into bronze');
}

export function createActions(pipeline: string): Action[] {
  return [
    newModel(pipeline),
    newSource(pipeline),
    opens(
      'New seed…',
      Sheet,
      <NewFileDialog pipeline={pipeline} kind="seed" />,
      'A small table, written as CSV',
    ),
    opens(
      'New snapshot…',
      History,
      <NewFileDialog pipeline={pipeline} kind="snapshot" />,
      'The history of a table’s rows',
    ),
    opens('New param…', SlidersHorizontal, <ParamDialog pipeline={pipeline} />),
    opens('New SQL test…', FlaskConical, <NewFileDialog pipeline={pipeline} kind="test" />),
    opens('New macro…', Braces, <NewFileDialog pipeline={pipeline} kind="macro" />),
    opens('New descriptions file…', FileCog, <NewFileDialog pipeline={pipeline} kind="yaml" />),
    newPipeline,
  ];
}

/** A run reads the files on disk, so what is on screen is saved first. */
function afterSaving(pipeline: string, start: () => unknown): void {
  saveDrafts((file) => pipelineOf(file) === pipeline).then(start, (error: unknown) =>
    toastError('Nothing was run, because a file could not be saved', error),
  );
}

export function run(pipeline: string, selector?: string): void {
  afterSaving(pipeline, () => startRun({ pipeline, select: selector ? [selector] : undefined }));
}

function runWithOptions(title: string, pipeline: string, selector?: string): Action {
  const request = { pipeline, select: selector ? [selector] : undefined };
  const dialog = <RunDialog open onOpenChange={closeDialog} request={request} />;
  return { title, icon: SlidersHorizontal, run: () => afterSaving(pipeline, () => showDialog(dialog)) };
}

export function pipelineActions(pipeline: string): Action[] {
  const withParams = runWithOptions('Run pipeline with params…', pipeline);
  if (directoryOf(pipeline) === '.') return [withParams];
  return [
    withParams,
    opens('Rename pipeline…', Pencil, <PipelineNameDialog pipeline={pipeline} />),
    opens(
      'Delete pipeline…',
      Trash2,
      <DeleteDialog
        noun="pipeline"
        name={pipeline}
        change={{ kind: 'delete-pipeline', pipeline }}
        thenShow={[]}
      />,
    ),
  ];
}

export function runActions({ pipeline, name }: OutlineNode): Action[] {
  return [
    { title: 'Run this node only', icon: Play, run: () => run(pipeline, name) },
    {
      title: 'Run with upstream',
      icon: ArrowLeftToLine,
      detail: 'First, all that it reads',
      run: () => run(pipeline, `+${name}`),
    },
    {
      title: 'Run with downstream',
      icon: ArrowRightFromLine,
      detail: 'Then, all that reads it',
      run: () => run(pipeline, `${name}+`),
    },
    runWithOptions('Run node with params…', pipeline, name),
  ];
}

export function fileActions(file: string, node: OutlineNode | undefined): Action[] {
  // A snapshot is named inside its file, and a seed by it. A dbt project's config names its tables.
  if (node && (node.kind === 'source' || (node.kind !== 'snapshot' && !isDbtProject(node.pipeline)))) {
    const noun = node.kind === 'ephemeral' ? 'model' : node.kind;
    const change = { kind: 'delete-table', table: node.name } as const;
    return [
      opens(
        `Rename ${noun}…`,
        Pencil,
        node.kind === 'seed' ? <RenameFileDialog file={file} /> : <RenameNodeDialog node={node} />,
      ),
      opens(
        `Delete ${noun}…`,
        Trash2,
        <DeleteDialog noun={noun} name={node.name} change={change} thenShow={[node.pipeline]} />,
      ),
    ];
  }
  if (kindOf(file) === 'manifest') return [];
  return [
    opens('Rename file…', Pencil, <RenameFileDialog file={file} />),
    opens('Delete file…', Trash2, <DeleteFileDialog file={file} />),
  ];
}

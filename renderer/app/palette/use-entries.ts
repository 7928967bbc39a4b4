import {
  ChartColumn,
  ChevronRight,
  CircleStop,
  FileCode,
  FileUp,
  FlaskConical,
  Folder,
  FolderOpen,
  FolderPlus,
  type LucideIcon,
  Play,
  SquareTerminal,
  Table2,
  Workflow,
  X,
} from 'lucide-react';
import { useState } from 'react';
import type { ShellCommand } from '../../../electron/api/shell-commands.ts';
import { useApi } from '../../api/client.ts';
import { toastError } from '../../components/overlays/toast.tsx';
import { chooseFilesToImport } from '../../features/import/import-state.ts';
import { useRuns } from '../../features/runs/live-runs.ts';
import { startRun } from '../../features/runs/run-actions.ts';
import { chooseTheme, THEMES } from '../../features/settings/theme.ts';
import { QUERIES_FOLDER, queryName } from '../../features/sql/saved-queries.ts';
import { offeredCommands } from '../commands.ts';
import { navigate } from '../route.ts';
import { SCREENS } from '../screens.ts';
import { runShellCommand } from '../shell-commands.ts';
import { SHORTCUTS } from '../shortcuts.ts';
import { openSavedQuery } from './open-saved-query.ts';

export interface Entry {
  /** Unique in its group. */
  id: string;
  title: string;
  detail?: string;
  icon: LucideIcon;
  shortcut?: string;
  run(): void;
}

const shortcuts: Record<string, string | undefined> = SHORTCUTS;

/** Everything that the palette can reach. A list that cannot be read is left out: its screen says why. */
export function useEntries() {
  const [offered] = useState(offeredCommands);
  const actions = useActions();
  const tables = useApi('tables/list', {});
  const pipelines = useApi('pipelines/list', {});
  const dashboards = useApi('dashboards/list', {});
  const queries = useApi('files/list', { folder: QUERIES_FOLDER });
  const allPipelines = pipelines.data?.pipelines ?? [];

  const groups: Record<string, Entry[]> = {
    'On this screen': offered.map((command) => ({ ...command, icon: ChevronRight })),
    Screens: SCREENS.map(({ id, label, icon }) => ({
      ...link(label, icon, [id]),
      shortcut: shortcuts[`go-${id}`],
    })),
    Tables: (tables.data ?? []).map(({ name }) => link(name, Table2, ['lake', name])),
    'Models and sources': allPipelines.flatMap(({ name: pipeline, steps }) =>
      steps.map(({ name, kind }) =>
        link(name, FileCode, ['pipelines', pipeline, name], `${kind} in ${pipeline}`),
      ),
    ),
    Dashboards: (dashboards.data ?? []).map(({ id, title, pipeline }) =>
      link(title, ChartColumn, ['dashboards', ...id.split('/')], pipeline),
    ),
    'Saved queries': (queries.data ?? [])
      .filter((file) => /\.sql$/i.test(file))
      .map((file) => ({
        id: file,
        title: queryName(file),
        icon: SquareTerminal,
        run: () =>
          void openSavedQuery(file).catch((error: unknown) =>
            toastError('The query could not be opened', error),
          ),
      })),
    Pipelines: allPipelines.flatMap(({ name }) => [
      link(name, Workflow, ['pipelines', name]),
      { id: name, title: `Run ${name}`, icon: Play, run: () => void startRun({ pipeline: name }) },
    ]),
    Actions: actions,
  };
  return {
    groups: Object.entries(groups).map(([heading, entries]) => ({ heading, entries })),
    loading: [tables, pipelines, dashboards, queries].some(({ isPending }) => isPending),
  };
}

function useActions(): Entry[] {
  const app = useApi('app/state', {}).data;
  const running = useRuns().runs.some(({ status }) => status === 'running');
  const others = app?.recent.filter(({ root }) => root !== app.workspace?.root) ?? [];
  return [
    running
      ? shell('Cancel the run', CircleStop, { command: 'cancel-run' })
      : shell('Run every pipeline', Play, { command: 'run-all' }),
    { id: 'import', title: 'Import files…', icon: FileUp, run: chooseFilesToImport },
    ...THEMES.map(({ value, icon }) => ({
      id: value,
      title: `Use the ${value} theme`,
      icon,
      run: () => chooseTheme(value),
    })),
    {
      ...shell('New workspace…', FolderPlus, { command: 'new-workspace' }),
      // A browser keeps this key for itself.
      ...(app?.shell === 'browser' && { shortcut: undefined }),
    },
    shell('Open a workspace…', FolderOpen, { command: 'open-workspace' }),
    ...others.map(({ root, name }) => ({
      ...shell(`Switch to ${name}`, Folder, { command: 'open-recent', root }),
      id: root,
      detail: root,
    })),
    shell('Open the sample workspace', FlaskConical, { command: 'open-sample' }),
    shell('Close the workspace', X, { command: 'close-workspace' }),
  ];
}

function link(title: string, icon: LucideIcon, route: [string, ...string[]], detail?: string): Entry {
  return { id: route.join('/'), title, detail, icon, run: () => navigate(...route) };
}

function shell(title: string, icon: LucideIcon, request: ShellCommand): Entry {
  const { command } = request;
  return { id: command, title, icon, shortcut: shortcuts[command], run: () => runShellCommand(request) };
}

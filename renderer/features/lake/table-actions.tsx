import { FileCode, SquareTerminal } from 'lucide-react';
import type { Output } from '../../../electron/api/contract.ts';
import { useCommands } from '../../app/commands.ts';
import { navigate } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { openInConsole } from '../sql/open-in-console.ts';

interface TableActionsProps {
  name: string;
  /** A query of the rows in view, once it is known. */
  sql?: string;
  step?: Output<'lake/about'>['step'];
}

/** The ways on from a table or a view, in its header and in the palette. */
export function TableActions({ name, sql, step }: TableActionsProps) {
  const actions = [
    sql === undefined
      ? undefined
      : {
          id: 'lake-query',
          title: 'Query in SQL',
          icon: SquareTerminal,
          run: () => openInConsole(sql, name),
        },
    step && {
      id: 'lake-model',
      title: `Open its ${step.kind}`,
      icon: FileCode,
      run: () => navigate('pipelines', step.pipeline, step.name),
    },
  ].filter((action) => action !== undefined);
  useCommands(actions);
  return actions.map(({ id, title, icon, run }) => (
    <Button key={id} icon={icon} onClick={run}>
      {title}
    </Button>
  ));
}

import { Check, ChevronDown, Database } from 'lucide-react';
import type { Workspace } from '../../api/types.ts';
import { useCommands } from '../../app/commands.ts';
import { Button } from '../../components/controls/button.tsx';
import { Menu, MenuItem, MenuLabel } from '../../components/overlays/menu.tsx';
import { toastError } from '../../components/overlays/toast.tsx';
import text from '../../styles/text.module.css';
import { switchTarget } from './enter-workspace.ts';
import styles from './workspace-switcher.module.css';

const labelOf = (target: string | null) => target ?? 'default';

function choose(name: string | null): void {
  switchTarget(name).catch((error: unknown) => toastError(`Could not switch to ${labelOf(name)}`, error));
}

/** Always in view where there is a choice, so that nobody runs on one lake while thinking of another. */
export function TargetSwitcher({ workspace: { target, targets } }: { workspace: Workspace }) {
  const others = targets.filter((name) => name !== target);
  useCommands(
    others.map((name) => ({
      id: `target/${name ?? ''}`,
      title: `Switch to the ${labelOf(name)} target`,
      run: () => choose(name),
    })),
  );
  if (target === null && others.length === 0) return null;
  const trigger = (
    <Button size="sm" className={styles.target} aria-label={`Target: ${labelOf(target)}`}>
      <span className={text.truncate}>{labelOf(target)}</span>
      <ChevronDown aria-hidden />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuLabel>Each target has its own lake, params and schedules.</MenuLabel>
      {targets.map((name) => (
        <MenuItem
          key={name ?? ''}
          icon={name === target ? Check : Database}
          onSelect={() => name !== target && choose(name)}
        >
          {labelOf(name)}
        </MenuItem>
      ))}
    </Menu>
  );
}

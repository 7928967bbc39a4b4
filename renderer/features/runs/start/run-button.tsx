import { Play } from 'lucide-react';
import { Button, type ButtonProps } from '../../../components/controls/button.tsx';
import { useRuns } from '../live-runs.ts';
import { runAll, startRun, useRunControl } from '../run-actions.ts';

/** Runs one pipeline, or all of them. It rests while any of those is running. */
export function RunButton({ pipeline, ...button }: ButtonProps & { pipeline?: string }) {
  const starting = useRunControl((control) => control.starting);
  const running = useRuns().runs.some(
    (run) => run.status === 'running' && (!pipeline || run.pipelines.includes(pipeline)),
  );
  return (
    <Button
      icon={Play}
      busy={starting || running}
      onClick={() => void (pipeline ? startRun({ pipeline }) : runAll())}
      {...button}
    />
  );
}

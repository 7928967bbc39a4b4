import { TriangleAlert } from 'lucide-react';
import { VisuallyHidden } from 'radix-ui';
import type { RunStep } from '../../api/types.ts';
import { Badge } from '../../components/display/badge.tsx';
import { countWarnings } from './run-summary.ts';

export function WarningBadge({ steps }: { steps: readonly RunStep[] }) {
  const count = countWarnings(steps);
  if (count === 0) return null;
  return (
    <Badge tone="warning" icon={TriangleAlert}>
      {count}
      <VisuallyHidden.Root>{count === 1 ? 'warning' : 'warnings'}</VisuallyHidden.Root>
    </Badge>
  );
}

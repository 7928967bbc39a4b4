import type { RunStep } from '../../api/types.ts';
import { Badge } from '../../components/display/badge.tsx';
import { describeEngine, ENGINE_NAMES } from './engines.ts';

export function EngineBadge({ engine = 'duckdb', staysLocal }: Pick<RunStep, 'engine' | 'staysLocal'>) {
  return (
    <span title={describeEngine({ engine, staysLocal })}>
      <Badge tone={engine === 'spark' ? 'accent' : 'neutral'}>{ENGINE_NAMES[engine]}</Badge>
    </span>
  );
}

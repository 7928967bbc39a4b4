import { Select } from '../../../components/controls/select.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import { ENGINE_OPTIONS, useCluster, type Engine } from '../engines.ts';

const OPTIONS = [{ value: '', label: 'As each pipeline and model says' } as const, ...ENGINE_OPTIONS];

interface EngineFieldProps {
  value: Engine | undefined;
  onChange: (engine: Engine | undefined) => void;
}

export function EngineField({ value, onChange }: EngineFieldProps) {
  const configured = useCluster();
  const cluster = value === 'spark' ? configured : undefined;
  return (
    <>
      <Select
        label="Engine"
        hint={
          cluster && 'address' in cluster
            ? `The work goes to ${cluster.address}. A step that must stay on DuckDB says why.`
            : undefined
        }
        value={value ?? ''}
        options={OPTIONS}
        onChange={(engine) => onChange(engine || undefined)}
      />
      {cluster && 'problem' in cluster && <ProblemView problem={cluster.problem} tone="warning" announce />}
    </>
  );
}

import { X } from 'lucide-react';
import type { PipelineStep, RunStep } from '../../api/types.ts';
import { navigate } from '../../app/route.ts';
import { IconButton } from '../../components/icon-button.tsx';
import { Inspector } from '../../components/inspector.tsx';
import { StepReport } from '../runs/step-report.tsx';
import { Lineage } from './lineage.tsx';

interface StepInspectorProps {
  pipeline: string;
  step: PipelineStep;
  latest?: RunStep;
}

export function StepInspector({ pipeline, step, latest }: StepInspectorProps) {
  const heading = (
    <>
      {step.name}
      <IconButton icon={X} label="Close" size="sm" onClick={() => navigate('pipelines', pipeline)} />
    </>
  );
  return (
    <Inspector label="Step" heading={heading}>
      {step.description && <p>{step.description}</p>}
      {latest && <StepReport step={latest} />}
      <Lineage name={step.name} linkTo="pipelines" />
    </Inspector>
  );
}

import { useState } from 'react';
import { useApi } from '../../api/client.ts';
import type { Pipeline, PipelineStep } from '../../api/types.ts';
import { href } from '../../app/route.ts';
import { type Layer, layerOf, LAYERS, splitName } from '../../format/layer.ts';
import styles from './lanes.module.css';
import { StepCard } from './step-card.tsx';
import type { LatestSteps } from './step-state.ts';

const LANES: Record<Layer, { title: string; purpose: string }> = {
  bronze: { title: 'Bronze', purpose: 'as it arrived' },
  silver: { title: 'Silver', purpose: 'cleaned and typed' },
  gold: { title: 'Gold', purpose: 'ready to chart' },
};

interface LanesProps {
  pipeline: Pipeline;
  selected?: PipelineStep;
  latest: LatestSteps;
}

export function Lanes({ pipeline, selected, latest }: LanesProps) {
  const tables = useApi('tables/list', {}).data;
  const [pointed, setPointed] = useState<PipelineStep>();
  const subject = pointed ?? selected;
  return (
    <div className={styles.lanes}>
      {LAYERS.map((layer) => (
        <section
          key={layer}
          className={styles.lane}
          style={{ borderColor: `var(--${layer})` }}
          aria-label={LANES[layer].title}
        >
          <h2 className={styles.title}>
            {LANES[layer].title} <span>{LANES[layer].purpose}</span>
          </h2>
          <ul className={styles.cards}>
            {pipeline.steps
              .filter((step) => laneOf(step) === layer)
              .map((step) => (
                <li
                  key={step.name}
                  onPointerEnter={() => setPointed(step)}
                  onPointerLeave={() => setPointed(undefined)}
                >
                  <StepCard
                    href={href('pipelines', pipeline.name, step.name)}
                    step={step}
                    latest={latest.get(step.name)}
                    rows={tables?.find((table) => table.name === step.name)?.rows}
                    selected={step.name === selected?.name}
                    linked={
                      subject !== undefined &&
                      (subject.inputs.includes(step.name) || step.inputs.includes(subject.name))
                    }
                  />
                </li>
              ))}
          </ul>
          {layer === 'bronze' && pipeline.steps.some((step) => step.kind === 'source') && (
            <p className={styles.inbox}>
              To load files, put them in the workspace’s <code>inbox/{pipeline.name}</code> folder and run.
            </p>
          )}
        </section>
      ))}
    </div>
  );
}

/** Other schemas, such as staging, are work on the way from bronze to gold. */
function laneOf(step: PipelineStep): Layer {
  return layerOf(splitName(step.name).schema) ?? (step.kind === 'source' ? 'bronze' : 'silver');
}

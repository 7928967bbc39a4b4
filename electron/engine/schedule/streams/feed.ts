import { TarnError, toFailure, type Problem } from '../../errors.ts';
import { kafkaInput } from '../../plan/kafka-input.ts';
import { planWorkspace } from '../../plan/plan.ts';
import type { SourceStep } from '../../plan/step.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { readPipelineFile } from '../../workspace/pipeline-file.ts';
import type { Pipeline } from '../../workspace/pipeline.ts';
import { SETTINGS_FILE } from '../../workspace/settings.ts';
import { readTextFile, type TextFile } from '../../workspace/text-file.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { pipelineNames, readManifest } from '../manifest.ts';

/** Where a stream's rows come from. */
export type Feed = { kind: 'kafka'; topic: string } | { kind: 'http' } | { kind: 'generator'; name: string };

interface Declared {
  steps: SourceStep[];
  /** The faults of any `pipeline.yml` that may hide more. */
  problems: Problem[];
}

const known = new WeakMap<Lakehouse, { key: string; declared: Declared }>();

/** The sources that declare a stream. It is asked every few seconds, so it plans again only after an edit. */
export async function declaredStreams(lakehouse: Lakehouse): Promise<Declared> {
  const { root } = lakehouse;
  const manifests = await Promise.all((await pipelineNames(root)).map((name) => readManifest(root, name)));
  const key = JSON.stringify([manifests, await readTextFile(root, SETTINGS_FILE).catch(() => undefined)]);
  const earlier = known.get(lakehouse);
  if (earlier?.key === key) return earlier.declared;

  const workspace = await loadWorkspace(root);
  const { steps } = planWorkspace({ ...workspace, pipelines: workspace.pipelines.map(sourcesOnly) });
  const declared = {
    steps: steps.flatMap((step) => (step.kind === 'source' && step.config.stream ? [step] : [])),
    problems: manifests.flatMap((manifest) => (manifest ? faultsOf(manifest) : [])),
  };
  known.set(lakehouse, { key, declared });
  return declared;
}

/** Kafka if that is on, else the requests if they are, else the generator. */
export function feedOf(step: SourceStep, lakehouse: Lakehouse): Feed {
  const kafka = kafkaInput(step, lakehouse);
  if (kafka) return { kind: 'kafka', topic: kafka.topic };
  if (step.http?.isOn) return { kind: 'http' };
  const name = step.config.stream?.generator;
  if (name) return { kind: 'generator', name };
  throw new TarnError('invalid', `The stream of ${step.name} has no feed.`, {
    file: step.file,
    hint: 'Give its kafka some brokers, switch its http on, or name a generator under stream.',
  });
}

function sourcesOnly(pipeline: Pipeline): Pipeline {
  const sources = pipeline.sources.map((each) => ({
    ...each,
    properties: { ...each.properties, tests: [] },
  }));
  return { ...pipeline, sources, models: [], seeds: [], properties: [], tests: [], dbt: undefined };
}

function faultsOf(manifest: TextFile): Problem[] {
  try {
    readPipelineFile(manifest);
    return [];
  } catch (error) {
    return [toFailure(error)];
  }
}

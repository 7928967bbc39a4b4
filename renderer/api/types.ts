import type { Output } from '../../electron/api/contract.ts';

export type AppState = Output<'app/state'>;
export type Workspace = NonNullable<AppState['workspace']>;
export type Pipeline = Output<'pipelines/list'>['pipelines'][number];
export type LakeTable = Output<'tables/list'>[number];
export type Run = Output<'runs/get'>;
export type RunStep = Run['steps'][number];

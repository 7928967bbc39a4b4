import type { Output } from '../../../electron/api/contract.ts';

export type TableVersion = Output<'lake/version'>;
export type About = Output<'lake/about'>;
export type Commit = Output<'lake/history'>[number];
export type UnreadableTable = Output<'tables/unreadable'>[number];

export interface VersionPair {
  from: number;
  to: number;
}

import { create } from 'zustand';
import type { PlacedTile } from '../../../../electron/api/contract.ts';
import type { WrittenChart } from '../../../../electron/api/handlers/dashboard-edits.ts';
import { useApi } from '../../../api/client.ts';

export type TileFields = {
  title: string;
  sql: string;
  /** Absent while the chart is still the suggested one, which follows the SQL. */
  chart?: WrittenChart;
  description?: string;
  summary?: string;
  width?: number;
  height?: number;
  timeout?: number;
};

export interface TileDraft {
  type: 'tile';
  fields: TileFields;
  /** The tile that is being edited, unless it is a new one. */
  origin?: { index: number; before: PlacedTile['written'] };
}

export interface YamlDraft {
  type: 'yaml';
  /** The user's text, and the version of the file that it grew from. */
  unsaved?: { text: string; hash: string };
}

type Draft = TileDraft | YamlDraft;

const useDrafts = create<Record<string, { tile?: TileDraft; yaml?: YamlDraft }>>(() => ({}));

/** What is being edited in a dashboard. It is kept outside the screen, so that a look at another loses nothing. */
export function useDraft(id: string): [Draft | undefined, (draft: Draft | undefined) => void] {
  const key = JSON.stringify([useApi('app/state', {}, { refetchOnMount: false }).data?.workspace?.root, id]);
  const { tile, yaml } = useDrafts((all) => all[key]) ?? {};
  // The YAML opens over a tile's draft, which is there again when the YAML closes.
  const next = (draft: Draft | undefined) =>
    draft?.type === 'yaml' ? { tile, yaml: draft } : { tile: draft ?? (yaml && tile) };
  return [yaml ?? tile, (draft) => useDrafts.setState({ [key]: next(draft) })];
}

export function newTile(): TileDraft {
  return { type: 'tile', fields: { title: '', sql: '' } };
}

export function draftOf({ written }: PlacedTile, index: number): TileDraft {
  return { type: 'tile', fields: written as TileFields, origin: { index, before: written } };
}

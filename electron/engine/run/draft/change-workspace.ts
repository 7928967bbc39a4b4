import { join } from 'node:path';
import { TarnError } from '../../errors.ts';
import type { Change } from '../../plan/refactor/change.ts';
import { effectsOf } from '../../plan/refactor/effects.ts';
import { Project } from '../../plan/refactor/project.ts';
import { removeTree } from '../../storage/disk.ts';
import {
  deleteWorkspaceFile,
  moveEntry,
  readWorkspaceFile,
  writeWorkspaceFile,
  type FileVersion,
} from '../../workspace/edit/files.ts';
import { listAllWorkspaceFiles } from '../../workspace/edit/paths.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { resolveDbtProjects } from '../../plan/dbt/resolve.ts';
import { refuseInDbtProject } from '../../plan/refactor/dbt-limits.ts';

export interface ChangeSummary {
  /** Files that are created or rewritten, under their paths before the change. */
  written: string[];
  /** Files that are moved, and those that are deleted. */
  moved: string[];
  removed: string[];
  notes: string[];
  warnings: string[];
}

/** Works out a change to the workspace's files. Nothing is touched until `apply`, which undoes itself if it fails. */
export async function prepareChange({ root, lake }: Lakehouse, change: Change) {
  const files = await listAllWorkspaceFiles(root);
  const versions = new Map<string, FileVersion>();
  const unreadable: string[] = [];
  for (const file of files.filter((each) => /\.(sql|ya?ml)$/i.test(each))) {
    await readWorkspaceFile(root, file).then(
      (version) => versions.set(file, version),
      (error: unknown) => {
        if (!(error instanceof TarnError)) throw error;
        unreadable.push(file);
      },
    );
  }
  const workspace = await loadWorkspace(root);
  const texts = new Map([...versions].map(([file, { text }]) => [file, text]));
  const pipelines = resolveDbtProjects(workspace.pipelines, {}, () => []);
  const project = new Project({ ...workspace, pipelines }, texts, new Set(await lake.tables()));
  refuseInDbtProject(project, change);
  const { writes = {}, move, remove, notes = [], warnings = [] } = effectsOf(project, change);

  const skipped = new Set([...unreadable, ...workspace.problems.flatMap(({ file }) => file ?? [])]);
  const caveats =
    move && skipped.size > 0
      ? [['These cannot be read, so check them for the old name:', ...skipped].join('\n')]
      : [];
  const under = (path?: string) => files.filter((file) => path && `${file}/`.startsWith(`${path}/`));
  const summary: ChangeSummary = {
    written: Object.keys(writes),
    moved: under(move?.from),
    removed: under(remove),
    notes,
    warnings: [...warnings, ...caveats],
  };

  async function apply(): Promise<void> {
    const undo: (() => Promise<unknown>)[] = [];
    try {
      for (const [file, text] of Object.entries(writes)) {
        const before = versions.get(file);
        const { hash } = await writeWorkspaceFile(root, file, text, before?.hash ?? null);
        undo.unshift(() =>
          before ? writeWorkspaceFile(root, file, before.text, hash) : deleteWorkspaceFile(root, file),
        );
      }
      if (move) await moveEntry(root, move.from, move.to);
      if (remove) await removeTree(join(root, remove));
    } catch (error) {
      await Promise.allSettled(undo.map((step) => step()));
      throw error;
    }
  }
  return { summary, apply };
}

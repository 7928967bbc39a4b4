import { formatDuration } from '../../duration.ts';
import { toFailure, type Problem } from '../../errors.ts';
import { abridgeUnrouted, inboxFiles, inboxOf, unroutedProblem } from '../../run/source/inbox-state.ts';
import { routesOf } from '../../sources/files/routing.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { ON_FILE } from '../../workspace/on-file.ts';
import { readPipelineFile } from '../../workspace/pipeline-file.ts';
import { backlogOf, type Backlog } from './backlog.ts';
import { pipelineNames, readManifest } from '../manifest.ts';
import type { Switches } from '../switches.ts';

const MOST_NAMED = 100;

export interface FileTriggerState {
  pipeline: string;
  name: typeof ON_FILE;
  on: boolean;
  settle: string;
  /** The files that a source takes and has not loaded: how many, and the first of them. */
  waiting: { count: number; files: string[] };
  unrouted: { count: number; problems: Problem[] };
}

/** Each file trigger with the state of its inbox. A `pipeline.yml` with a mistake is reported by `listSchedules`. */
export async function listFileTriggers(
  lakehouse: Lakehouse,
  switches: Switches,
  signal?: AbortSignal,
): Promise<FileTriggerState[]> {
  const { root } = lakehouse;
  const states: FileTriggerState[] = [];
  for (const pipeline of await pipelineNames(root)) {
    const file = await readManifest(root, pipeline)
      .then((manifest) => manifest && readPipelineFile(manifest))
      .catch(() => undefined);
    const settle = file?.orchestration?.onFile?.settle;
    if (!file || settle === undefined) continue;
    const inbox = inboxOf(lakehouse, { pipeline, inbox: file.inbox });
    const on = (await switches.read(pipeline, ON_FILE)) !== undefined;
    // Opening someone else's workspace must not send this user's credentials to the store that it names.
    const listed = on || !inbox.isRemote ? inboxFiles(inbox) : Promise.resolve([]);
    const routes = routesOf(file.sources);
    const { waiting, unrouted } = await listed
      // A file that is being copied would be hashed afresh at every call.
      .then((files) =>
        files.filter(
          ({ stats }) => stats.size > 0n && Math.abs(Date.now() - Number(stats.mtimeMs)) >= settle,
        ),
      )
      .then((files) => backlogOf(lakehouse, { pipeline, routes }, files, signal))
      .catch(outOfReach);
    const names = [...new Set(waiting.map(({ name }) => name))].sort();
    states.push({
      pipeline,
      name: ON_FILE,
      on,
      settle: formatDuration(settle),
      waiting: { count: names.length, files: names.slice(0, MOST_NAMED) },
      unrouted: {
        count: unrouted.length,
        problems: abridgeUnrouted(unrouted.map((each) => unroutedProblem(inbox, each))),
      },
    });
  }
  return states;
}

/** The scheduler reports a bucket that cannot be read, and it must not hide the other pipelines' triggers. */
function outOfReach(error: unknown): Backlog {
  if (['cancelled', 'internal'].includes(toFailure(error).code)) throw error;
  return { waiting: [], unrouted: [] };
}

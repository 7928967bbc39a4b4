import { CalendarClock, Ellipsis, Play, Plus, Workflow } from 'lucide-react';
import { useEffect } from 'react';
import type { Output, Problem } from '../../../electron/api/contract.ts';
import type { OutlineNode } from '../../../electron/api/handlers/pipelines.ts';
import { refresh, useApi, useApiEvent } from '../../api/client.ts';
import type { Pipeline } from '../../api/types.ts';
import { useCommands } from '../../app/commands.ts';
import { useRoute } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { Screen } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { ImportButton } from '../import/import-button.tsx';
import { useRuns } from '../runs/live-runs.ts';
import { useRunControl } from '../runs/run-actions.ts';
import { CancelButton } from '../runs/start/cancel-button.tsx';
import { InboxNotice } from '../schedules/inbox-notice.tsx';
import { SchedulesDialog } from '../schedules/schedules-dialog.tsx';
import {
  ActionMenu,
  createActions,
  newModel,
  newPipeline,
  newSource,
  pipelineActions,
  run,
} from './actions.tsx';
import { refreshPipelines } from './changes.ts';
import { useDrafts, useKeptDrafts } from './drafts.ts';
import { FileEditor } from './editor/file-editor.tsx';
import { inboxOf, openPlace, pipelineOf, targetOf } from './files.ts';
import { PipelineGraph } from './graph/pipeline-graph.tsx';
import { useNodeState } from './node-state.ts';
import { PipelineSidebar } from './pipeline-sidebar.tsx';
import styles from './pipelines.module.css';
import { closeDialog, showDialog, useShownDialog } from './shown-dialog.ts';
import { useChosenPipeline } from './use-chosen-pipeline.ts';
import { useOutline } from './use-steps.ts';

/** `#/pipelines/<pipeline>/<schema.table>`, or `#/pipelines/<pipeline>/files/<path>` */
export function PipelinesScreen() {
  const [list, outline, drafts] = [useApi('pipelines/list', {}), useOutline(), useKeptDrafts()];
  const dialog = useShownDialog((shown) => shown.dialog);
  useEffect(() => closeDialog, []);
  useApiEvent(({ type }) => {
    if (type === 'files-changed') void Promise.all([refreshPipelines(), refresh('lake/tests')]);
    if (type === 'tables-changed' || type === 'run-finished') {
      void refresh('pipelines/forecast', 'pipelines/check', 'lake/tests', 'lake/version');
    }
  });
  return (
    <>
      <QueryView query={drafts}>
        {() => (
          <QueryView query={list}>
            {(workspace) => (
              <QueryView query={outline}>
                {({ nodes }) => <Pipelines {...workspace} nodes={nodes} />}
              </QueryView>
            )}
          </QueryView>
        )}
      </QueryView>
      {dialog}
    </>
  );
}

function Pipelines({
  pipelines: listed,
  problems,
  nodes,
}: Output<'pipelines/list'> & { nodes: OutlineNode[] }) {
  const [name, ...rest] = useRoute().params;
  const unsaved = Object.keys(useDrafts((state) => state.drafts));
  // A pipeline that was deleted outside the app stays in reach for as long as it has unsaved text.
  const deleted = [...new Set(unsaved.map(pipelineOf))].filter(
    (each) => !listed.some((known) => known.name === each),
  );
  const pipelines = [
    ...listed,
    ...deleted.map((each) => ({
      name: each,
      directory: `pipelines/${each}`,
      dbtPaths: undefined,
      description: undefined,
      params: [],
      inbox: undefined,
      steps: [],
    })),
  ];
  const pipeline = useChosenPipeline(pipelines, name);
  const stateOf = useNodeState(
    pipeline?.name ?? '',
    listed.some((each) => each === pipeline),
  );
  if (!pipeline) return <NoPipelines />;

  const target = pipeline.name === name ? targetOf(name, rest, nodes, unsaved) : undefined;
  const graph = nodes.some((node) => node.pipeline === pipeline.name) ? (
    <PipelineGraph pipeline={pipeline.name} nodes={nodes} selected={target?.node?.name} stateOf={stateOf} />
  ) : (
    <NoSteps pipeline={pipeline.name} />
  );
  return (
    <Screen sidebar={<PipelineSidebar {...{ pipelines, pipeline, nodes, problems, target }} />}>
      <Header pipeline={pipeline} />
      {target ? (
        <FileEditor
          key={target.node?.kind === 'source' ? target.node.name : target.file}
          {...target}
          pipeline={pipeline}
          state={target.node && stateOf(target.node)}
          graph={graph}
        />
      ) : (
        <>
          <Problems problems={problems.filter(({ file }) => !file || pipelineOf(file) === pipeline.name)} />
          {graph}
        </>
      )}
    </Screen>
  );
}

function Header({ pipeline }: { pipeline: Pipeline }) {
  const { name, description } = pipeline;
  const showSchedules = () => showDialog(<SchedulesDialog pipeline={pipeline} />);
  const isStarting = useRunControl((control) => control.starting);
  const active = useRuns().runs.find(
    ({ status, pipelines }) => status === 'running' && pipelines.includes(name),
  );
  useCommands([
    { id: 'pipelines/run', title: 'Save and run this pipeline', run: () => run(name) },
    { id: 'pipelines/schedules', title: 'Schedules…', run: showSchedules },
  ]);
  return (
    <>
      <ScreenHeader title={name} description={description}>
        <ActionMenu actions={createActions(name)} trigger={<Button icon={Plus}>New</Button>} />
        <ImportButton />
        <Button icon={CalendarClock} onClick={showSchedules}>
          Schedules
        </Button>
        {active && <CancelButton runId={active.id} />}
        <Button icon={Play} busy={isStarting || active !== undefined} onClick={() => run(name)}>
          Run pipeline
        </Button>
        <ActionMenu
          actions={pipelineActions(name)}
          trigger={<Button variant="ghost" icon={Ellipsis} aria-label="Pipeline actions" />}
        />
      </ScreenHeader>
      <InboxNotice pipeline={name} onShow={showSchedules} />
    </>
  );
}

function Problems({ problems }: { problems: Problem[] }) {
  if (problems.length === 0) return null;
  return (
    <section className={styles.problems} aria-label="Problems">
      {problems.map((problem, index) => (
        <button key={index} type="button" onClick={() => openPlace(problem)}>
          <ProblemView problem={problem} />
        </button>
      ))}
    </section>
  );
}

function NoPipelines() {
  return (
    <Screen>
      <ScreenHeader title="Pipelines">
        <ImportButton />
      </ScreenHeader>
      <EmptyState
        icon={Workflow}
        title="No pipelines yet"
        action={
          <Button variant="primary" icon={Plus} onClick={newPipeline.run}>
            New pipeline
          </Button>
        }
      >
        A pipeline loads files into bronze tables, and turns them into silver and gold ones with SQL.
      </EmptyState>
    </Screen>
  );
}

function NoSteps({ pipeline }: { pipeline: string }) {
  const choices = (
    <div className={styles.choices}>
      <Button variant="primary" onClick={newSource(pipeline).run}>
        New source
      </Button>
      <Button onClick={newModel(pipeline).run}>New model</Button>
    </div>
  );
  return (
    <EmptyState icon={Workflow} title="No steps yet" action={choices}>
      Start with a source, which loads the files in <code>{inboxOf(pipeline)}</code>, or with a model: one
      SELECT.
    </EmptyState>
  );
}

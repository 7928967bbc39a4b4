import { Workflow } from 'lucide-react';
import type { Output } from '../../../electron/api/contract.ts';
import { useApi } from '../../api/client.ts';
import { href, useRoute } from '../../app/route.ts';
import { EmptyState } from '../../components/empty-state.tsx';
import { WithInspector } from '../../components/inspector.tsx';
import { ProblemView } from '../../components/problem-view.tsx';
import { QueryView } from '../../components/query-view.tsx';
import { ScreenHeader } from '../../components/screen-header.tsx';
import { Screen, ScreenBody } from '../../components/screen.tsx';
import { Section } from '../../components/section.tsx';
import { Sidebar, SidebarGroup, SidebarItem } from '../../components/sidebar.tsx';
import { StatusIcon } from '../../components/status-icon.tsx';
import { formatCount } from '../../format/quantity.ts';
import { useRuns } from '../runs/live-runs.ts';
import { RunButton } from '../runs/run-button.tsx';
import { Lanes } from './lanes.tsx';
import { StepInspector } from './step-inspector.tsx';
import { pipelineStatus, latestSteps } from './step-state.ts';

/** `#/pipelines/<pipeline>/<step>` */
export function PipelinesScreen() {
  return (
    <QueryView query={useApi('pipelines/list', {})}>{(workspace) => <Pipelines {...workspace} />}</QueryView>
  );
}

function Pipelines({ pipelines, problems }: Output<'pipelines/list'>) {
  const [name, stepName] = useRoute().params;
  const latest = latestSteps(useRuns().runs);
  const pipeline = pipelines.find((candidate) => candidate.name === name) ?? pipelines[0];
  const step = pipeline?.steps.find((candidate) => candidate.name === stepName);
  const sidebar = pipeline && (
    <Sidebar label="Pipeline list">
      <SidebarGroup title="Pipelines">
        {pipelines.map((each) => {
          const status = pipelineStatus(each, latest);
          return (
            <SidebarItem
              key={each.name}
              href={href('pipelines', each.name)}
              current={each === pipeline}
              icon={status ? <StatusIcon status={status} /> : <Workflow aria-hidden />}
              meta={formatCount(each.steps.length, 'step')}
            >
              {each.name}
            </SidebarItem>
          );
        })}
      </SidebarGroup>
    </Sidebar>
  );
  return (
    <Screen sidebar={sidebar}>
      <ScreenHeader title={pipeline?.name ?? 'Pipelines'} description={pipeline?.description}>
        {pipeline && <RunButton pipeline={pipeline.name}>Run pipeline</RunButton>}
      </ScreenHeader>
      <WithInspector
        inspector={
          pipeline &&
          step && <StepInspector pipeline={pipeline.name} step={step} latest={latest.get(step.name)} />
        }
      >
        <ScreenBody padded>
          {problems.length > 0 && (
            <Section title={`${formatCount(problems.length, 'problem')} in this workspace`}>
              {problems.map((problem, index) => (
                <ProblemView key={index} problem={problem} />
              ))}
            </Section>
          )}
          {pipeline?.steps.length ? (
            <Lanes pipeline={pipeline} selected={step} latest={latest} />
          ) : (
            <EmptyState icon={Workflow} title={pipeline ? 'No steps yet' : 'No pipelines yet'}>
              A pipeline is a folder of SQL files, one for each table. Start with a SELECT in{' '}
              <code>pipelines/{pipeline?.name ?? 'sales'}/models/silver/orders.sql</code>.
            </EmptyState>
          )}
        </ScreenBody>
      </WithInspector>
    </Screen>
  );
}

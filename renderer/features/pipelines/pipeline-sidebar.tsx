import { Braces, CircleAlert, FileCog, FileText, FlaskConical, Search, Workflow } from 'lucide-react';
import { useState } from 'react';
import type { Problem } from '../../../electron/api/contract.ts';
import type { OutlineNode } from '../../../electron/api/handlers/pipelines.ts';
import { useApi } from '../../api/client.ts';
import type { Pipeline } from '../../api/types.ts';
import { href } from '../../app/route.ts';
import { TextField } from '../../components/controls/text-field.tsx';
import { LayerMark } from '../../components/display/layer-mark.tsx';
import { StatusIcon } from '../../components/feedback/status-icon.tsx';
import { Sidebar, SidebarGroup, SidebarItem } from '../../components/layout/sidebar.tsx';
import { splitName } from '../../format/layer.ts';
import { formatCount } from '../../format/quantity.ts';
import { useRuns } from '../runs/live-runs.ts';
import { useDrafts } from './drafts.ts';
import { baseName, fileHref, kindOf, pathInPipeline, pipelineOf } from './files.ts';
import styles from './pipelines.module.css';
import { latestSteps, pipelineStatus } from './step-state.ts';

const ICONS = {
  manifest: FileCog,
  yaml: FileCog,
  test: FlaskConical,
  macro: Braces,
  model: FileText,
  other: FileText,
};

/** Folders in the order that data flows, and then in which they are needed. */
const FOLDER_ORDER = [
  '',
  'seeds',
  'models/staging',
  'models/silver',
  'models/gold',
  'models',
  'snapshots',
  'tests',
  'macros',
];

interface PipelineSidebarProps {
  pipelines: readonly Pipeline[];
  pipeline: Pipeline;
  nodes: readonly OutlineNode[];
  problems: readonly Problem[];
  target?: { file: string; node?: OutlineNode };
}

export function PipelineSidebar({ pipelines, pipeline, nodes, problems, target }: PipelineSidebarProps) {
  const [search, setSearch] = useState('');
  const latest = latestSteps(useRuns().runs);
  const drafts = useDrafts((state) => state.drafts);
  const listed = useApi('files/list', { folder: pipeline.directory }).data ?? [];
  const matches = (name: string) => name.toLowerCase().includes(search.trim().toLowerCase());
  const unsavedIn = (name: string) => Object.keys(drafts).filter((file) => pipelineOf(file) === name);
  const files = [...new Set([...listed, ...unsavedIn(pipeline.name)])].filter((file) =>
    matches(pathInPipeline(file)),
  );
  const sources = nodes.filter(
    (node) => node.pipeline === pipeline.name && node.kind === 'source' && matches(node.name),
  );
  const folders = [...new Set(files.map(folderOf))].sort((a, b) => orderOf(a) - orderOf(b));
  const unsaved = <span className={styles.unsaved} role="img" aria-label="Unsaved" />;

  const fileItem = (file: string) => {
    const node = nodes.find((each) => each.kind !== 'source' && each.file === file);
    const Icon = ICONS[kindOf(file)];
    const icon = problems.some((problem) => problem.file === file) ? (
      <CircleAlert role="img" aria-label="Error" className={styles.fault} />
    ) : node ? (
      <span className={styles.mark}>
        <LayerMark schema={splitName(node.name).schema} />
      </span>
    ) : (
      <Icon aria-hidden />
    );
    return (
      <SidebarItem
        key={file}
        href={node ? href('pipelines', pipeline.name, node.name) : fileHref(file)}
        current={file === target?.file && target.node?.kind !== 'source'}
        icon={icon}
        meta={file in drafts ? unsaved : undefined}
      >
        {baseName(file)}
      </SidebarItem>
    );
  };

  return (
    <Sidebar
      label="Pipelines and files"
      header={
        <TextField
          type="search"
          label="Find a file"
          labelPlace="hidden"
          placeholder="Find a file"
          icon={Search}
          value={search}
          onChange={setSearch}
        />
      }
    >
      <SidebarGroup title="Pipelines">
        {pipelines.map((each) => {
          const status = pipelineStatus(each, latest);
          return (
            <SidebarItem
              key={each.name}
              href={href('pipelines', each.name)}
              current={each === pipeline && !target}
              icon={status ? <StatusIcon status={status} /> : <Workflow aria-hidden />}
              meta={unsavedIn(each.name).length > 0 ? unsaved : formatCount(each.steps.length, 'step')}
            >
              {each.name}
            </SidebarItem>
          );
        })}
      </SidebarGroup>
      <SidebarGroup title={`In ${pipeline.name}`}>
        {files.filter((file) => folderOf(file) === '').map(fileItem)}
        {sources.map((node) => (
          <SidebarItem
            key={node.name}
            href={href('pipelines', pipeline.name, node.name)}
            current={node === target?.node}
            icon={
              <span className={styles.mark}>
                <LayerMark schema="bronze" />
              </span>
            }
            meta="source"
          >
            {splitName(node.name).table}
          </SidebarItem>
        ))}
        {files.length + sources.length === 0 && <li className={styles.none}>No files{search && ' match'}</li>}
      </SidebarGroup>
      {folders.filter(Boolean).map((folder) => (
        <SidebarGroup key={folder} title={folder}>
          {files.filter((file) => folderOf(file) === folder).map(fileItem)}
        </SidebarGroup>
      ))}
    </Sidebar>
  );
}

function folderOf(file: string): string {
  return pathInPipeline(file).split('/').slice(0, -1).join('/');
}

function orderOf(folder: string): number {
  const index = FOLDER_ORDER.findIndex((known) => `${folder}/`.startsWith(`${known}/`));
  return index < 0 ? FOLDER_ORDER.length : index;
}

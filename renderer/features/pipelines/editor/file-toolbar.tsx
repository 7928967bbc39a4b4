import { ChevronDown, Ellipsis, Eye, Layers, Pencil, Play, RefreshCw, Undo2, X } from 'lucide-react';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import { useApi } from '../../../api/client.ts';
import { navigate } from '../../../app/route.ts';
import { Button } from '../../../components/controls/button.tsx';
import { IconButton } from '../../../components/controls/icon-button.tsx';
import { Badge } from '../../../components/display/badge.tsx';
import { LayerMark } from '../../../components/display/layer-mark.tsx';
import { TableLabel } from '../../../components/display/table-label.tsx';
import { splitName } from '../../../format/layer.ts';
import { type Action, ActionMenu, fileActions, runActions } from '../actions.tsx';
import { openPlace, pathInPipeline, pipelineOf } from '../files.ts';
import { SourceDialog } from '../forms/source-dialog.tsx';
import { showDialog } from '../shown-dialog.ts';
import styles from './editor.module.css';
import type { OpenFile } from './use-file.ts';

interface FileToolbarProps {
  file: string;
  node?: OutlineNode;
  open: OpenFile;
  stale?: string;
  onSave: () => void;
  onPreview?: () => void;
}

export function FileToolbar({ file, node, open, stale, onSave, onPreview }: FileToolbarProps) {
  const isBuilt = useApi('tables/list', {}).data?.some(({ name }) => name === node?.name);
  const { describedAt } = node ?? {};
  const more: Action[] = [
    ...(node && isBuilt
      ? [{ title: 'Open in Lake', icon: Layers, run: () => navigate('lake', node.name) }]
      : []),
    ...(describedAt
      ? [{ title: 'Edit descriptions and tests', icon: Pencil, run: () => openPlace(describedAt) }]
      : []),
    ...(open.isUnsaved ? [{ title: 'Discard unsaved changes', icon: Undo2, run: open.discard }] : []),
    ...fileActions(file, node),
  ];
  return (
    <div className={styles.toolbar}>
      <h2 className={styles.name} title={file}>
        {node && <LayerMark schema={splitName(node.name).schema} />}
        {node ? <TableLabel name={node.name} /> : pathInPipeline(file)}
      </h2>
      {open.isUnsaved && <Badge tone="accent">Unsaved</Badge>}
      {stale && (
        <Badge tone="warning" icon={RefreshCw}>
          Stale
        </Badge>
      )}
      <p className={styles.about} title={stale ?? node?.description}>
        {stale ?? node?.description}
      </p>
      {node?.kind === 'source' && (
        <Button
          size="sm"
          icon={Pencil}
          onClick={() =>
            showDialog(<SourceDialog pipeline={node.pipeline} source={splitName(node.name).table} />)
          }
        >
          Edit source
        </Button>
      )}
      <Button size="sm" disabled={!open.isUnsaved || open.isInConflict} busy={open.isSaving} onClick={onSave}>
        Save
      </Button>
      {onPreview && (
        <Button size="sm" icon={Eye} onClick={onPreview}>
          Preview
        </Button>
      )}
      {node && node.kind !== 'ephemeral' && (
        <ActionMenu
          actions={runActions(node)}
          trigger={
            <Button size="sm" icon={Play}>
              Run node <ChevronDown aria-hidden />
            </Button>
          }
        />
      )}
      {more.length > 0 && (
        <ActionMenu
          actions={more}
          trigger={<Button size="sm" variant="ghost" icon={Ellipsis} aria-label="File actions" />}
        />
      )}
      <IconButton
        size="sm"
        icon={X}
        label="Back to the graph"
        onClick={() => navigate('pipelines', pipelineOf(file))}
      />
    </div>
  );
}

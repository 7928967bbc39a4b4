import { Copy, X } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { View } from '../../../electron/api/handlers/results.ts';
import { useApi } from '../../api/client.ts';
import { formatCount } from '../../format/quantity.ts';
import { Button } from '../controls/button.tsx';
import { IconButton } from '../controls/icon-button.tsx';
import { QueryView } from '../feedback/query-view.tsx';
import { Inspector } from '../layout/inspector.tsx';
import { CellText } from './cell-text.tsx';
import { copyText } from './copy.ts';
import styles from './grid.module.css';
import { indentJson } from './indent-json.ts';
import { WHILE_SHOWN } from './use-pages.ts';
import type { GridColumn } from './view.ts';

/** Laying out megabytes of text takes seconds, so it waits to be asked for. */
const SHOWN_AT_FIRST = 100_000;

interface CellInspectorProps {
  resultId: string;
  view: View;
  row: number;
  column: GridColumn;
  onClose: () => void;
}

/** One value, whole. */
export function CellInspector({ resultId, view, row, column, onClose }: CellInspectorProps) {
  const cell = useApi('results/cell', { id: resultId, view, row, column: column.index }, WHILE_SHOWN);
  const text = cell.data;
  return (
    <Inspector
      label="Value"
      heading={
        <>
          {column.name}
          <span className={styles.actions}>
            <IconButton
              size="sm"
              icon={Copy}
              label="Copy the value as it is"
              disabled={!text}
              onClick={() => void copyText(text ?? '', 'the value')}
            />
            <IconButton size="sm" icon={X} label="Close" onClick={onClose} />
          </span>
        </>
      }
    >
      <p className={styles.about}>
        Row {formatCount(row + 1)} · {column.type}
        {text && column.kind === 'text' && ` · ${formatCount(text.length, 'character')}`}
      </p>
      <QueryView query={cell}>
        {(value) =>
          value ? (
            <Value key={`${row} ${column.id}`} text={value} column={column} />
          ) : (
            <p>
              <CellText cell={value} />
            </p>
          )
        }
      </QueryView>
    </Inspector>
  );
}

function Value({ text, column }: { text: string; column: GridColumn }) {
  const [whole, setWhole] = useState(text.length <= SHOWN_AT_FIRST);
  const isJson = column.type === 'JSON' || (column.kind === 'nested' && column.type !== 'VARIANT');
  const shown = useMemo(() => {
    if (!whole) return `${text.slice(0, SHOWN_AT_FIRST)}…`;
    return isJson ? indentJson(text) : text;
  }, [text, whole, isJson]);
  return (
    <>
      {!whole && <Button onClick={() => setWhole(true)}>Show the whole value</Button>}
      <pre className={styles.value}>{shown}</pre>
    </>
  );
}

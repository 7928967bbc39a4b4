import { SquareTerminal } from 'lucide-react';
import { useState } from 'react';
import type { Input } from '../../../../electron/api/contract.ts';
import { useApi } from '../../../api/client.ts';
import { Button } from '../../../components/controls/button.tsx';
import { CodeEditor } from '../../../components/editor/code-editor.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';
import { Tabs } from '../../../components/layout/tabs.tsx';
import { Dialog } from '../../../components/overlays/dialog.tsx';
import { openInConsole } from '../../sql/open-in-console.ts';
import styles from '../dashboard.module.css';

interface TileDetailsProps {
  title: string;
  input: Input<'dashboards/tile'>;
  tab: 'data' | 'sql';
  onClose: () => void;
}

/** What stands behind a chart: every row of its result, and its SQL with the filters' values written in. */
export function TileDetails({ title, input, tab, onClose }: TileDetailsProps) {
  const [shown, setShown] = useState<string>(tab);
  const sql = useApi('dashboards/tile-sql', input, { gcTime: 0 });
  const code = (
    <QueryView query={sql}>
      {(text) => (
        <CodeEditor
          path={`tiles/${input.id}/shown.sql`}
          language="sql"
          label={`SQL of ${title}`}
          value={text}
          readOnly
        />
      )}
    </QueryView>
  );
  const tabs = [
    {
      id: 'data',
      label: 'Data',
      content: <ApiGrid method="dashboards/tile-rows" input={input} label={title} />,
    },
    { id: 'sql', label: 'SQL', content: code },
  ];
  const open = (
    <Button icon={SquareTerminal} disabled={!sql.data} onClick={() => openInConsole(sql.data ?? '', title)}>
      Open in SQL
    </Button>
  );
  return (
    <Dialog title={title} size="lg" actions={open} onClose={onClose}>
      <div className={styles.details}>
        <Tabs label="Tile" tabs={tabs} value={shown} onChange={setShown} />
      </div>
    </Dialog>
  );
}

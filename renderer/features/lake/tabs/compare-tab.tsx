import { GitCompareArrows, KeyRound } from 'lucide-react';
import { useState } from 'react';
import { useApi } from '../../../api/client.ts';
import type { LakeTable } from '../../../api/types.ts';
import { Button } from '../../../components/controls/button.tsx';
import { Checkbox, CheckboxGroup } from '../../../components/controls/checkbox.tsx';
import { Select } from '../../../components/controls/select.tsx';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { Popover } from '../../../components/overlays/popover.tsx';
import { formatTime } from '../../../format/time.ts';
import styles from '../lake.module.css';
import type { VersionPair } from '../lake-types.ts';
import { useHistory } from '../use-history.ts';
import { DiffView } from './diff-view.tsx';

interface CompareTabProps {
  table: LakeTable;
  /** Without a choice, the last two versions are compared. */
  chosen?: VersionPair;
  onChoose: (pair: VersionPair) => void;
  onRestore: (version: number) => void;
}

export function CompareTab(props: CompareTabProps) {
  return props.table.version > 0 ? (
    <Comparison {...props} />
  ) : (
    <EmptyState icon={GitCompareArrows} title="There is only one version">
      Once a run changes this table, you can compare any two versions row by row.
    </EmptyState>
  );
}

function Comparison({ table, chosen, onChoose, onRestore }: CompareTabProps) {
  const pair = chosen ?? { from: table.version - 1, to: table.version };
  const [key, setKey] = useState<string[]>();
  const input = { table: table.name, ...pair, key };
  const diff = useApi('lake/diff', input, { gcTime: 0 });
  const history = useHistory(table.name);
  const commits = history.query.data ?? [];
  const laterColumns = useApi('lake/version', { table: table.name, version: pair.to }).data?.columns ?? [];

  const picker = (end: keyof VersionPair, label: string) => {
    const listed = commits.map(({ version, timestamp }) => ({
      value: String(version),
      label: `${version} · ${formatTime(timestamp)}`,
    }));
    const value = String(pair[end]);
    const options = listed.some((option) => option.value === value)
      ? listed
      : [...listed, { value, label: value }];
    return (
      <Select
        label={label}
        labelPlace="beside"
        value={value}
        options={options}
        onChange={(version) => onChoose({ ...pair, [end]: Number(version) })}
      />
    );
  };
  return (
    <div className={styles.stack}>
      <div className={styles.bar}>
        {picker('from', 'From')}
        {picker('to', 'To')}
        {history.showOlder && (
          <Button variant="ghost" onClick={history.showOlder}>
            List older versions
          </Button>
        )}
        <KeyPicker
          columns={laterColumns.map(({ name }) => name)}
          chosen={key ?? diff.data?.key}
          onChoose={setKey}
        />
        <span className={styles.grow} />
        {pair.from !== table.version && !table.attached && (
          <Button onClick={() => onRestore(pair.from)}>Restore version {pair.from}…</Button>
        )}
      </div>
      <QueryView query={diff}>
        {(summary) => <DiffView key={JSON.stringify(input)} input={input} summary={summary} />}
      </QueryView>
    </div>
  );
}

interface KeyPickerProps {
  columns: string[];
  /** Undefined until the model's own key is known. */
  chosen?: string[];
  onChoose: (key: string[]) => void;
}

function KeyPicker({ columns, chosen, onChoose }: KeyPickerProps) {
  const [open, setOpen] = useState(false);
  const key = chosen ?? [];
  const words = `Key: ${chosen ? key.join(', ') || 'none' : '…'}`;
  const trigger = (
    <Button icon={KeyRound} title={words}>
      <span className={styles.keyName}>{words}</span>
    </Button>
  );
  return (
    <Popover label="Key" trigger={trigger} open={open} onOpenChange={setOpen}>
      <div className={styles.keyList}>
        <CheckboxGroup label="Columns that identify a row">
          {[...new Set([...columns, ...key])].map((name) => (
            <Checkbox
              key={name}
              label={name}
              checked={key.includes(name)}
              onChange={(checked) => onChoose(checked ? [...key, name] : key.filter((each) => each !== name))}
            />
          ))}
        </CheckboxGroup>
      </div>
    </Popover>
  );
}

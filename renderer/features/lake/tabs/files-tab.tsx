import { useState } from 'react';
import { Segmented } from '../../../components/controls/segmented.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';
import { formatBytes, formatCount } from '../../../format/quantity.ts';
import text from '../../../styles/text.module.css';
import styles from '../lake.module.css';
import type { TableVersion } from '../lake-types.ts';

const VIEWS = [
  { value: 'partition', label: 'Partitions' },
  { value: 'file', label: 'Files' },
] as const;

export function FilesTab({ version: { pin, partitionBy, files, bytes } }: { version: TableVersion }) {
  const [chosen, setChosen] = useState<'partition' | 'file'>('partition');
  const isPartitioned = partitionBy.length > 0;
  const by = isPartitioned ? chosen : 'file';
  return (
    <div className={styles.stack}>
      <div className={styles.bar}>
        {isPartitioned && <Segmented label="List" value={by} options={VIEWS} onChange={setChosen} />}
        <span className={text.muted}>
          {formatCount(files, 'Parquet file')} · {formatBytes(bytes)} ·{' '}
          {isPartitioned ? `partitioned by ${partitionBy.join(', ')}` : 'not partitioned'}
        </span>
      </div>
      <div className={styles.fill}>
        <ApiGrid
          key={by}
          method="lake/files"
          input={{ ...pin, by }}
          label={by === 'file' ? 'Files' : 'Partitions'}
        />
      </div>
    </div>
  );
}

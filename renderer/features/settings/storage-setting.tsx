import { FolderOpen } from 'lucide-react';
import { call, useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { toastError } from '../../components/overlays/toast.tsx';
import { formatBytes, formatCount } from '../../format/quantity.ts';
import { Setting } from './setting.tsx';
import styles from './settings-screen.module.css';
import { StorageForm } from './storage-form.tsx';

export function StorageSetting() {
  const storage = useApi('settings/storage', {});
  const tables = useApi('tables/list', {}).data;
  const onDesktop = useApi('app/state', {}).data?.shell === 'desktop';
  const current = tables?.reduce((sum, table) => sum + table.bytes, 0) ?? 0;
  return (
    <Setting
      name="Storage"
      description="The lake is a folder of Delta tables, in the workspace or in S3. Kept in tarn.yml."
    >
      <QueryView query={storage}>
        {({ path, bytes, remote }) => (
          <div>
            <code className={styles.path}>{path}</code>
            <p className={styles.note}>
              {bytes === 0
                ? 'Empty until the first run.'
                : `${formatBytes(bytes)} ${remote ? 'stored' : 'on disk'}, with history.`}
              {tables?.length
                ? ` Current data: ${formatBytes(current)} in ${formatCount(tables.length, 'table')}.`
                : ''}
            </p>
          </div>
        )}
      </QueryView>
      <QueryView query={useApi('storage/settings', {})}>{(saved) => <StorageForm {...saved} />}</QueryView>
      {onDesktop && (
        <div>
          <Button icon={FolderOpen} onClick={reveal}>
            Show the workspace folder
          </Button>
        </div>
      )}
    </Setting>
  );
}

function reveal() {
  call('app/reveal-workspace', {}).catch((error: unknown) =>
    toastError('The folder could not be shown', error),
  );
}

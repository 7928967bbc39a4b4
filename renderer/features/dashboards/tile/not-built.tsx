import { Hammer } from 'lucide-react';
import { href } from '../../../app/route.ts';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import styles from '../dashboard.module.css';

export function NotBuilt({ table, pipeline }: { table: string; pipeline: string }) {
  return (
    <EmptyState icon={Hammer} title="Not built yet">
      This appears once the{' '}
      <a className={styles.link} href={href('pipelines', pipeline)}>
        {pipeline} pipeline
      </a>{' '}
      has built <code>{table}</code>.
    </EmptyState>
  );
}

import type { Cell } from '../../../electron/api/handlers/results.ts';
import styles from './grid.module.css';

/** A value on one line. NULL and empty text are set apart from the words that stand for them. */
export function CellText({ cell }: { cell: Cell }) {
  if (cell === null) return <span className={styles.absent}>NULL</span>;
  if (cell === '') return <span className={styles.absent}>empty</span>;
  const text = typeof cell === 'string' ? cell : `${cell.start}…`;
  return text.replace(/\r\n|[\r\n]/g, '↵').replaceAll('\t', '⇥');
}

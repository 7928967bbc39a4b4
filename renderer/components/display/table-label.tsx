import { splitName } from '../../format/layer.ts';
import text from '../../styles/text.module.css';

/** `schema.table`, with the schema quieter so that a list of them scans well. */
export function TableLabel({ name }: { name: string }) {
  const { schema, table } = splitName(name);
  return (
    <span className={text.truncate} title={name}>
      <span className={text.muted}>{schema}.</span>
      {table}
    </span>
  );
}

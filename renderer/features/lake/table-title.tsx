import { LayerMark } from '../../components/layer-mark.tsx';
import { TableLabel } from '../../components/table-label.tsx';
import { splitName } from '../../format/layer.ts';

export function TableTitle({ name }: { name: string }) {
  return (
    <>
      <LayerMark schema={splitName(name).schema} />
      <TableLabel name={name} />
    </>
  );
}

import { LayerMark } from '../../components/display/layer-mark.tsx';
import { TableLabel } from '../../components/display/table-label.tsx';
import { splitName } from '../../format/layer.ts';

export function TableTitle({ name }: { name: string }) {
  return (
    <>
      <LayerMark schema={splitName(name).schema} />
      <TableLabel name={name} />
    </>
  );
}

import { type DataGridProps, ResultGrid } from './result-grid.tsx';

/** An open result, filling its parent. Each new result starts unsorted and unfiltered. The caller closes it. */
export function DataGrid(props: DataGridProps) {
  return <ResultGrid key={props.result.id} {...props} />;
}

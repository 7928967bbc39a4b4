import { Component, memo, type ReactNode } from 'react';
import { formatCount } from '../../format/quantity.ts';
import { ProblemView } from '../feedback/problem-view.tsx';
import { BarChart } from './bar-chart.tsx';
import { CandlestickChart } from './candlestick-chart.tsx';
import styles from './chart.module.css';
import { UndrawableError, type ChartProps } from './chart-types.ts';
import { HeatMap } from './heat-map.tsx';
import { Kpi } from './kpi.tsx';
import { LineChart } from './line-chart.tsx';
import { PieChart } from './pie-chart.tsx';
import { RoseChart } from './rose-chart.tsx';
import { ScatterChart } from './scatter-chart.tsx';
import { TableChart } from './table-chart.tsx';

/** Draws a result as its spec says, filling a parent that is a flex column or has a height. */
export const Chart = memo(function Chart(props: ChartProps) {
  const { reduced, rows } = props.result;
  const shown = formatCount(rows.length);
  const notes = {
    merged: `${shown} candles merged out`,
    first: `The first ${shown}`,
    sample: `A random ${shown}`,
    peaks: `Peaks kept: ${shown}`,
  };
  return (
    <div className={styles.chart} data-chart={props.spec.type}>
      <Guard {...props}>
        <Marks {...props} />
      </Guard>
      {reduced && (
        <p className={styles.note}>
          {notes[reduced.method]} of {formatCount(reduced.totalRows, 'row')}
        </p>
      )}
    </div>
  );
});

function Marks({ spec, ...rest }: ChartProps) {
  switch (spec.type) {
    case 'line':
    case 'area':
      return <LineChart spec={spec} {...rest} />;
    case 'bar':
      return <BarChart spec={spec} {...rest} />;
    case 'scatter':
      return <ScatterChart spec={spec} {...rest} />;
    case 'candlestick':
      return <CandlestickChart spec={spec} {...rest} />;
    case 'pie':
      return <PieChart spec={spec} {...rest} />;
    case 'rose':
      return <RoseChart spec={spec} {...rest} />;
    case 'heatmap':
      return <HeatMap spec={spec} {...rest} />;
    case 'kpi':
      return <Kpi spec={spec} {...rest} />;
    case 'table':
      return <TableChart spec={spec} {...rest} />;
  }
}

type GuardProps = ChartProps & { children: ReactNode };

/** Shows why a chart cannot be drawn, and tries again when its spec or result changes. */
class Guard extends Component<GuardProps, { message?: string; props?: GuardProps }> {
  override state: { message?: string; props?: GuardProps } = {};

  static getDerivedStateFromError(error: unknown) {
    return {
      message: error instanceof UndrawableError ? error.message : `The chart failed: ${String(error)}`,
    };
  }

  static getDerivedStateFromProps(props: GuardProps, state: { props?: GuardProps }) {
    const isSame = !state.props || (props.spec === state.props.spec && props.result === state.props.result);
    return isSame ? { props } : { props, message: undefined };
  }

  override render() {
    const { message } = this.state;
    return message ? <ProblemView problem={{ message }} /> : this.props.children;
  }
}

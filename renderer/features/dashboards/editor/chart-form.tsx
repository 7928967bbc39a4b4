import { Checkbox } from '../../../components/controls/checkbox.tsx';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import {
  axisIn,
  fieldsIn,
  kindOf,
  KINDS,
  patched,
  withAggregate,
  withAxis,
  withKind,
  type Kind,
} from './chart-kinds.ts';
import styles from './editor.module.css';
import { NumberField } from './number-field.tsx';
import { columnOptions, SlotFields, type ChartFormProps } from './slot-fields.tsx';

const KIND_OPTIONS = Object.entries(KINDS).map(([value, { label }]) => ({ value: value as Kind, label }));
const NONE = { value: '', label: 'None' };
const AGGREGATES = [
  { value: '', label: 'No' },
  { value: 'sum', label: 'Sum' },
  { value: 'avg', label: 'Mean' },
  { value: 'min', label: 'Minimum' },
  { value: 'max', label: 'Maximum' },
  { value: 'count', label: 'Count' },
];
const BETTER = [
  { value: '', label: 'Neither' },
  { value: 'higher', label: 'Higher' },
  { value: 'lower', label: 'Lower' },
];
const FLAGS = { stacked: 'Stacked', horizontal: 'Horizontal', labels: 'Show values' };

/** Edits a chart as its file has it. Keys that have no control here, such as references, are kept. */
export function ChartForm(props: ChartFormProps) {
  const { chart, columns, onChange } = props;
  const kind = kindOf(chart);
  const { slots, keys } = KINDS[kind];
  const text = (key: string) => (typeof chart[key] === 'string' ? chart[key] : '');
  const set = (key: string, value: unknown) => onChange(patched(chart, { [key]: value || undefined }));
  const measures = fieldsIn(chart, kind === 'rose' ? 'value' : 'y');
  const splitter = (key: string, label: string, rival: string) =>
    keys.includes(key) &&
    measures.length === 1 &&
    !chart[rival] &&
    !chart.bin && (
      <Select
        label={label}
        value={text(key)}
        options={[NONE, ...columnOptions(columns, text(key))]}
        onChange={(name) => set(key, name)}
      />
    );
  const flags = Object.entries(FLAGS).filter(([key]) => keys.includes(key));

  return (
    <>
      <div className={styles.pair}>
        <Select
          label="Kind"
          value={kind}
          options={KIND_OPTIONS}
          onChange={(next) => onChange(withKind(chart, next, columns))}
        />
        {keys.includes('aggregate') && (
          <Select
            label="Combine rows"
            value={text('aggregate')}
            options={AGGREGATES}
            onChange={(next) => onChange(withAggregate(chart, next || undefined, columns))}
          />
        )}
        {kind === 'kpi' && (
          <Select
            label="Better is"
            value={text('better')}
            options={BETTER}
            onChange={(next) => set('better', next)}
          />
        )}
      </div>
      {slots.map((slot) => (
        <SlotFields key={slot.key} slot={slot} {...props} />
      ))}
      <div className={styles.pair}>
        {splitter('series', 'Series', 'color_by')}
        {splitter('color_by', 'Colour by', 'series')}
        {kind === 'bar' && chart.aggregate === 'count' && !chart.series && (
          <NumberField
            label="Bin size"
            min={0}
            step="any"
            placeholder="None"
            value={chart.bin}
            onChange={(bin) => set('bin', bin)}
          />
        )}
      </div>
      {keys.includes('y_axis') && <AxisFields {...props} name="y_axis" label="Value axis" />}
      {measures.some(({ axis }) => axis === 'right') && (
        <AxisFields {...props} name="y2_axis" label="Right axis" />
      )}
      {flags.length > 0 && (
        <div className={styles.flags}>
          {flags.map(([key, label]) => (
            <Checkbox key={key} label={label} checked={chart[key] === true} onChange={(on) => set(key, on)} />
          ))}
        </div>
      )}
    </>
  );
}

function AxisFields({ chart, onChange, name, label }: ChartFormProps & { name: string; label: string }) {
  const axis = axisIn(chart, name);
  return (
    <div className={styles.axis}>
      <TextField
        label={`${label} title`}
        placeholder="Automatic"
        value={axis.label ?? ''}
        onChange={(title) => onChange(withAxis(chart, name, { label: title || undefined }))}
      />
      {chart.type !== 'bar' && chart.type !== 'area' && (
        <Checkbox
          label="Log scale"
          checked={axis.scale === 'log'}
          onChange={(on) => onChange(withAxis(chart, name, { scale: on ? 'log' : undefined }))}
        />
      )}
    </div>
  );
}

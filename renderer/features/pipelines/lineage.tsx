import { href } from '../../app/route.ts';
import { LayerMark } from '../../components/layer-mark.tsx';
import { Section } from '../../components/section.tsx';
import { TableLabel } from '../../components/table-label.tsx';
import { splitName } from '../../format/layer.ts';
import text from '../../styles/text.module.css';
import { useSteps } from './use-steps.ts';

/** The tables that one reads and the tables that read it, across pipelines. */
export function Lineage({ name, linkTo }: { name: string; linkTo: 'pipelines' | 'lake' }) {
  const steps = useSteps();
  const stepOf = (table: string) => steps.find((step) => step.name === table);
  const sides = {
    Reads: stepOf(name)?.inputs ?? [],
    'Read by': steps.filter((step) => step.inputs.some((input) => input === name)).map((step) => step.name),
  };
  const addressOf = (table: string) => {
    const pipeline = linkTo === 'pipelines' && stepOf(table)?.pipeline;
    return pipeline ? href('pipelines', pipeline, table) : href('lake', table);
  };
  return Object.entries(sides).map(
    ([title, tables]) =>
      tables.length > 0 && (
        <Section key={title} title={title}>
          {tables.map((table) => (
            <a key={table} className={`${text.inline} ${text.link}`} href={addressOf(table)}>
              <LayerMark schema={splitName(table).schema} />
              <TableLabel name={table} />
            </a>
          ))}
        </Section>
      ),
  );
}

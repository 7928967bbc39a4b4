import { layerOf } from '../../format/layer.ts';
import styles from './layer-mark.module.css';

/** A swatch in a layer's metal, hollow for other schemas. It always stands beside the name. */
export function LayerMark({ schema }: { schema: string }) {
  const layer = layerOf(schema);
  return <span className={styles.mark} style={layer && { background: `var(--${layer})`, border: 0 }} />;
}

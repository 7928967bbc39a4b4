import { sparkLiteral, sparkRelation } from '../compute/spark/sql.ts';
import { literal, relation, type Scalar } from '../compute/sql.ts';
import type { Engine } from '../engines.ts';
import type { TableName } from '../table-name.ts';

interface Quoting {
  relation: (name: TableName) => string;
  literal: (value: Scalar) => string;
}

/** How a template's tables and values are written for each engine. */
export const QUOTING: Record<Engine, Quoting> = {
  duckdb: { relation, literal },
  spark: { relation: sparkRelation, literal: sparkLiteral },
};
